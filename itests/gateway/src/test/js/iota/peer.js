// One user of @iota/streams, driven by a command on each line of standard input.
// Usage: node peer.js NODE-URL SEED [SingleBranch|MultiBranch|SingleDepth]   (with a mode, the Author)
const readline = require("node:readline");
const streams = require("@iota/streams/node");

const [url, seed, mode] = process.argv.slice(2);
const MAX_REQUESTS = 2000;

// The package defaults to public nodes and can poll for ever.
const fetchAnything = global.fetch;
let requests = 0;
global.fetch = (request, ...rest) => {
  const target = new URL(request.url ?? request);
  if (target.hostname !== "127.0.0.1" || target.origin !== url || ++requests > MAX_REQUESTS) {
    console.error(`refused request ${requests}, for ${target}`);
    process.exit(3);
  }
  return fetchAnything(request, ...rest);
};

async function main() {
  streams.set_panic_hook();
  const node = await new streams.ClientBuilder().node(url).nodeSyncDisabled().localPow(false).build();
  const client = streams.StreamsClient.fromClient(node);
  const user = mode
    ? streams.Author.fromClient(client, seed, streams.ChannelType[mode])
    : streams.Subscriber.fromClient(client, seed);
  const at = (text) => streams.Address.parse(text);
  const bytes = (text) => new TextEncoder().encode(text);
  const sent = async (response) => (await response).link.toString();
  const done = async (work) => (await work, "ok");

  const commands = {
    announce: () => sent(user.clone().send_announce()),
    join: (link) => done(user.clone().receive_announcement(at(link))),
    psk: (text) => user.clone().store_psk(text),
    subscribe: (link) => sent(user.clone().send_subscribe(at(link))),
    unsubscribe: (link) => sent(user.clone().send_unsubscribe(at(link))),
    accept: (link) => done(user.clone().receive_subscribe(at(link))),
    release: (link) => done(user.clone().receive_unsubscribe(at(link))),
    keyload: (link) => sent(user.clone().send_keyload_for_everyone(at(link))),
    signed: (link, text) => sent(user.clone().send_signed_packet(at(link), bytes("open"), bytes(text))),
    tagged: (link, text) => sent(user.clone().send_tagged_packet(at(link), bytes("open"), bytes(text))),
    read: async () =>
      (await user.clone().fetchNextMsgs())
        .filter((response) => response.message)
        .map((response) => Buffer.from(response.message.get_masked_payload()).toString())
        .join(","),
  };
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const [name, ...words] = line.split(" ");
    console.log(await commands[name](...words));
  }
}

main().catch((failure) => {
  console.error(failure);
  process.exit(1);
});
