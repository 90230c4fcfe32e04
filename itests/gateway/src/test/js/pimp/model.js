// A model server on loopback that says only what a scenario tells it to, and a relay that can drop.

import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import net from "node:net";

const portOf = (address) => Number(address.split(":").at(-1));

/** `next()` gives the answer to the next request. Any GET is an empty page, for its origin. */
export async function model(address) {
  const calls = new EventEmitter();
  const server = createServer((request, response) => {
    request.resume();
    if (request.method === "POST") calls.emit("call", response);
    else response.setHeader("content-type", "text/html").end("<!doctype html>");
  });
  await once(server.listen(portOf(address), "127.0.0.1"), "listening");
  return {
    async next() {
      const [response] = await once(calls, "call");
      return {
        response,
        say(tokens) {
          if (!response.headersSent) response.writeHead(200, { "content-type": "text/event-stream" });
          for (const content of tokens) {
            const event = Buffer.from(`data: ${JSON.stringify({ choices: [{ delta: { content } }] })}\n\n`);
            response.write(event.subarray(0, -12));
            response.write(event.subarray(-12));
          }
        },
        finish: () => response.end("data: [DONE]\n\n"),
      };
    },
  };
}

/** Passes connections on to `address`. `drop()` breaks them, and sends new ones to `next`. */
export async function relay(address) {
  const sockets = new Set();
  let heard = "";
  const server = net.createServer((client) => {
    const target = net.connect(portOf(address), "127.0.0.1");
    client.on("data", (bytes) => (heard += bytes));
    for (const [from, to] of [[client, target], [target, client]]) {
      sockets.add(from);
      from.on("error", () => to.destroy()).pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    heard: () => heard,
    drop(next) {
      address = next;
      sockets.forEach((socket) => socket.destroy());
    },
  };
}
