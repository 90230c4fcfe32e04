// Prints how many small tagged packets @iota/streams wraps and unwraps a second: node packets.js URL
// It has no transport in memory, so it talks to a node on loopback, and that time is taken off.
const streams = require("../../../../iota/src/test/js/node_modules/@iota/streams/node");

const [url] = process.argv.slice(2);
const PACKETS = 500;
const fetchAnything = global.fetch;
let requests = 0;
let inTransport = 0;

// The package defaults to public nodes and can poll for ever.
global.fetch = async (request) => {
  if (new URL(request.url).origin !== url || ++requests > 40 * PACKETS) process.exit(3);
  const start = performance.now();
  const response = await fetchAnything(request);
  const body = await response.arrayBuffer();
  inTransport += performance.now() - start;
  const copy = new response.constructor(Buffer.from(body), { status: response.status, url: response.url });
  return copy.url ? copy : Object.defineProperty(copy, "url", { value: response.url });
};

async function main() {
  const client = async () =>
    streams.StreamsClient.fromClient(await new streams.ClientBuilder().node(url).nodeSyncDisabled().localPow(false).build());
  const author = streams.Author.fromClient(await client(), `author ${Math.random()}`, streams.ChannelType.SingleBranch);
  const reader = streams.Subscriber.fromClient(await client(), "reader");
  const announcement = (await author.clone().send_announce()).link;
  await reader.clone().receive_announcement(announcement.copy());
  await author.clone().receive_subscribe((await reader.clone().send_subscribe(announcement.copy())).link);
  let link = (await author.clone().send_keyload_for_everyone(announcement)).link;
  await reader.clone().receive_keyload(link.copy());

  const payload = new Uint8Array(64);
  const round = async () => {
    const start = performance.now() - inTransport;
    for (let i = 0; i < PACKETS; i++) {
      link = (await author.clone().send_tagged_packet(link, payload, payload)).link;
      await reader.clone().receive_tagged_packet(link.copy());
    }
    return (1000 * PACKETS) / (performance.now() - inTransport - start);
  };
  await round();
  await round();
  console.log(await round());
}

main().then(() => process.exit(0));
