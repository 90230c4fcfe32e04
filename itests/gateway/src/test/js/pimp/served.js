// Prints a job's bytes with the consumer that a gateway serves.   served.js GATEWAY JOB
const [gateway, id] = process.argv.slice(2);
const script = await (await fetch(`${gateway}/pimp.js`)).text();
const { consume } = await import(`data:text/javascript,${encodeURIComponent(script)}`);

// Every other poll fails, and the rest come reversed, doubled and with a gap.
const realFetch = fetch;
let polls = 0;
globalThis.fetch = async (...request) => {
  if (polls++ % 2 === 0) return new Response("", { status: 503 });
  const reply = await (await realFetch(...request)).json();
  const chunks = reply.chunks.filter((_, position) => position !== 5);
  return Response.json({ ...reply, chunks: [...chunks, ...chunks].reverse() });
};

const job = await consume(`${gateway}/pimp/${id}`, { pollIntervalMs: 5, maxPollIntervalMs: 20 });
for await (const bytes of job.bytes()) process.stdout.write(bytes);
