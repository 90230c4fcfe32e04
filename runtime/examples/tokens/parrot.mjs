// Stands in for a model server. It repeats the question a word at a time, in OpenAI's events.

import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";

export async function parrot(request, response) {
  const { messages } = await json(request);
  response.writeHead(200, { "content-type": "text/event-stream" });
  for (let round = 1; round <= 20; round++) {
    for (const word of `${round}. ${messages.at(-1).content}\n`.split(/(?<= )/)) {
      if (response.destroyed) return;
      response.write(`data: ${JSON.stringify({ choices: [{ delta: { content: word } }] })}\n\n`);
      await setTimeout(80);
    }
  }
  response.end("data: [DONE]\n\n");
}
