// The unmodified clients of five APIs, each through the route "chat" to a model of this script.
//   sdks.js MODEL GATEWAY

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { streamText } from "ai";
import { Ollama } from "ollama";
import OpenAI from "openai";

const [site, gateway] = process.argv.slice(2);
const baseURL = `http://${gateway}/run/chat`;
const apiKey = process.env.PIMP_TOKEN;
const WORDS = ["one ", "twö ", "three"];
const data = (value) => `data: ${JSON.stringify(value)}\n\n`;
const named = (type, rest) => `event: ${type}\n${data({ type, ...rest })}`;
const line = (value) => `${JSON.stringify(value)}\n`;
const usage = { input_tokens: 1, output_tokens: 3 };
const item = { type: "message", id: "m" };

// What each server sends before its words, for a word, at the end, and in place of the end when it fails.
const FORMS = {
  "/v1/chat/completions": {
    start: "",
    word: (content) => data({ choices: [{ index: 0, delta: { content } }] }),
    ok: data({ choices: [{ index: 0, delta: {}, finish_reason: "stop" }] }) + "data: [DONE]\n\n",
    error: data({ error: { message: "out of memory" } }) + "data: [DONE]\n\n",
  },
  "/v1/responses": {
    start:
      named("response.created", { response: { id: "r", created_at: 1, model: "m" } }) +
      named("response.output_item.added", { output_index: 0, item }),
    word: (delta) => named("response.output_text.delta", { item_id: "m", delta }),
    ok:
      named("response.output_item.done", { output_index: 0, item }) +
      named("response.incomplete", { response: { incomplete_details: { reason: "max_output_tokens" }, usage } }),
    error: named("response.failed", { response: { error: { code: "server_error", message: "out of memory" }, usage } }),
  },
  "/v1/v1/messages": {
    start: named("message_start", { message: { id: "m", content: [], usage } }),
    word: (text) => named("content_block_delta", { index: 0, delta: { type: "text_delta", text } }),
    ok: named("message_stop"),
    error: named("error", { error: { type: "overloaded_error", message: "out of memory" } }),
  },
  "/v1/api/chat": {
    type: "application/x-ndjson",
    start: "",
    word: (content) => line({ message: { content }, done: false }),
    ok: line({ message: { content: "" }, done: true }),
    error: line({ error: "out of memory" }),
  },
};

let ending;
let heard;
const server = createServer(async (request, response) => {
  await once(request.resume(), "end");
  heard = request.headers;
  const form = FORMS[request.url];
  response.writeHead(200, { "content-type": form.type ?? "text/event-stream" });
  const all = Buffer.from(form.start + WORDS.map(form.word).join("") + (form[ending] ?? ""));
  for (let start = 0; start < all.length; start += 45) response.write(all.subarray(start, start + 45));
  response.end();
});
await once(server.listen(Number(site.split(":").at(-1)), "127.0.0.1"), "listening");

const ask = { model: "m", messages: [{ role: "user", content: "hello" }], stream: true };
const openai = new OpenAI({ baseURL, apiKey, maxRetries: 0 });
const clients = {
  async *chat() {
    for await (const chunk of await openai.chat.completions.create(ask)) yield chunk.choices[0].delta.content;
  },
  async *responses() {
    for await (const event of await openai.responses.create({ model: "m", input: "hello", stream: true })) yield event.delta;
  },
  async *anthropic() {
    const client = new Anthropic({ baseURL, apiKey, authToken: null, maxRetries: 0 });
    for await (const event of await client.messages.create({ ...ask, max_tokens: 9 })) yield event.delta?.text;
    assert.ok(heard["anthropic-version"]);
    assert.equal(heard["x-api-key"], undefined);
  },
  async *ai() {
    const model = createOpenAI({ baseURL, apiKey })("m");
    yield* streamText({ model, prompt: "hello", maxRetries: 0, onError() {} }).textStream;
  },
  async *ollama() {
    const client = new Ollama({ host: baseURL, headers: { authorization: `Bearer ${apiKey}` } });
    for await (const part of await client.chat(ask)) yield part.message.content;
  },
};

for (const [name, client] of Object.entries(clients)) {
  for (ending of ["ok", "error", "cut"]) {
    let text = "";
    const read = async () => {
      for await (const word of client()) text += word ?? "";
    };
    await (ending === "ok" ? read() : assert.rejects(read, Error, `${name} took "${ending}" for an answer`));
    assert.equal(text, WORDS.join(""), `${name}, ${ending}`);
  }
  console.log(name);
}
process.exit(0);
