// Unmodified clients against a gateway whose route "chat" calls the model of this script.
//   clients.js MODEL GATEWAY GATEWAY-TO-RESUME-AT SCENARIO...

import assert from "node:assert/strict";
import { once } from "node:events";
import { EventSource } from "eventsource";
import OpenAI from "openai";
import { launch } from "./browser.js";
import { model, relay } from "./model.js";

const [site, first, second, ...wanted] = process.argv.slice(2);
const upstream = await model(site);
const TOKENS = Array.from({ length: 30 }, (_, i) => `${i} 😀\n\nevent: done\n`);
const content = (chunk) => chunk.choices[0].delta.content;
const sdk = new OpenAI({
  baseURL: `http://${first}/run/chat/v1`,
  apiKey: process.env.PIMP_TOKEN,
  maxRetries: 0,
});
const ask = () => sdk.chat.completions.create({ model: "m", messages: [], stream: true });

/** Starts a run whose model has said ten tokens. */
async function begin() {
  const calling = upstream.next();
  const asking = ask().withResponse();
  const answer = await calling;
  answer.say(TOKENS.slice(0, 10));
  const { data: stream, response } = await asking;
  return { answer, stream, job: response.headers.get("content-location") };
}

/** Reads a stream, and calls `midway` once it has ten tokens. */
async function collect(stream, midway) {
  const seen = [];
  for await (const chunk of stream) if (seen.push(content(chunk)) === 10) await midway();
  return seen;
}

const scenarios = {
  async openai() {
    const { answer, stream } = await begin();
    const rest = () => (answer.say(TOKENS.slice(10)), answer.finish());
    assert.deepEqual(await collect(stream, rest), TOKENS);

    for (const cut of ["end", "destroy"]) {
      const { answer, stream } = await begin();
      await assert.rejects(collect(stream, () => answer.response[cut]()), /cut off/);
    }

    upstream.next().then(({ response }) => {
      response.writeHead(429, { "retry-after": "7", "content-type": "application/json" });
      response.end('{"error": {"message": "slow down"}}');
    });
    const refusal = await ask().catch((error) => error);
    assert.ok(refusal instanceof OpenAI.RateLimitError, refusal);
    assert.equal(refusal.headers.get("retry-after"), "7");
    assert.match(refusal.message, /slow down/);
  },

  async eventsource() {
    const { answer, stream, job } = await begin();
    stream.controller.abort();
    const line = await relay(first);
    const seen = [];
    let last;
    const until = (source, count) =>
      new Promise((reached) => {
        source.onmessage = ({ data, lastEventId }) => {
          last = lastEventId;
          if (data !== "[DONE]" && seen.push(content(JSON.parse(data))) === count) reached();
        };
      });
    const before = new EventSource(line.url + job);
    await until(before, 10);
    line.drop(second);
    answer.say(TOKENS.slice(10, 20));
    await until(before, 20);
    assert.match(line.heard(), /last-event-id: 10\r/i);
    before.close();

    const reloaded = new EventSource(`${line.url}${job}?lastEventId=${last}`);
    until(reloaded, 30).then(answer.finish);
    answer.say(TOKENS.slice(20));
    await once(reloaded, "done");
    // Left open, it comes back once, and is sent away for good.
    while (reloaded.readyState !== EventSource.CLOSED) await once(reloaded, "error");
    assert.deepEqual(seen, TOKENS);
  },

  async chromium() {
    const { answer, stream, job } = await begin();
    stream.controller.abort();
    const line = await relay(first);
    const browser = await launch();
    try {
      const page = await browser.newPage();
      await page.addInitScript((url) => {
        window.seen = [];
        window.source = new EventSource(url);
        source.onmessage = ({ data }) =>
          data === "[DONE]" || seen.push(JSON.parse(data).choices[0].delta.content);
        source.addEventListener("done", () => (window.done = true));
      }, line.url + job);
      const expect = async (count) => {
        await page.waitForFunction((least) => seen.length >= least, count);
        assert.deepEqual(await page.evaluate(() => seen), TOKENS.slice(0, count));
      };
      await page.goto(`http://${site}/`);
      await expect(10);
      line.drop(second);
      answer.say(TOKENS.slice(10, 20));
      await expect(20);
      assert.match(line.heard(), /last-event-id: 10\r/i);
      await page.reload();
      answer.say(TOKENS.slice(20));
      answer.finish();
      await page.waitForFunction(() => window.done && source.readyState === EventSource.CLOSED);
      await expect(30);
    } finally {
      await browser.close();
    }
  },

  async stop() {
    const script = await (await fetch(`http://${second}/pimp.js`)).text();
    const { consume } = await import(`data:text/javascript,${encodeURIComponent(script)}`);
    const { answer, stream, job } = await begin();
    const hungUp = once(answer.response, "close");
    const polled = await consume(`http://${second}${job}`, { waitMs: 1000 });
    // A reader that is busy when the connection breaks would lose the reason.
    await assert.rejects(collect(stream, () => void polled.stop()), /stopped/);
    await hungUp;
    let kept = "";
    const read = async () => {
      for await (const text of polled.text()) kept += text;
    };
    await assert.rejects(read, { stopped: true });
    assert.equal(kept.match(/^data: /gm).length, 10);
  },
};

for (const name of wanted) {
  await scenarios[name]();
  console.log(name);
}
process.exit(0);
