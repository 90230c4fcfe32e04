// A PIMP sender, consumer and buffer that use nothing but the specification, in the way that
// JavaScript invites: text is cut by UTF-16 unit, and each Base64 chunk is padded on its own.
//
//   peer.js send WRITE-URL JOB KEY FILE MODE    MODE is text, binary or gzip
//   peer.js consume POLL-URL                    prints the payload
//   peer.js buffer KEYS JOB KEY                 serves one job
//   peer.js sender KEYS                         answers triggers whose payload is {file, mode}
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync, gzipSync } from "node:zlib";

function* pieces(whole, size) {
  for (let at = 0; at < whole.length; at += size) yield whole.slice(at, at + size);
}

async function send(writeUrl, jobId, writeKey, file, mode) {
  const payload = mode === "gzip" ? gzipSync(readFileSync(file)) : readFileSync(file);
  const metadata = {
    contentType: mode === "text" ? "text/plain" : "application/octet-stream",
    contentEncoding: mode === "text" ? "identity" : "base64",
    compression: mode === "gzip" ? "gzip" : "none",
    contentLength: payload.length,
    meta: { anything: [null, 1.5] },
  };
  const data =
    mode === "text"
      ? [...pieces(payload.toString(), 1001)]
      : [...pieces(payload, 10000)].map((bytes) => bytes.toString("base64"));
  const chunks = [JSON.stringify(metadata), ...data].map((value, index) => ({
    jobId,
    index,
    value,
    done: index === data.length,
    error: null,
    createdAt: Date.now(),
  }));
  const post = async (batch, expected) => {
    const response = await fetch(writeUrl, {
      method: "POST",
      headers: { Authorization: `Bearer ${writeKey}`, "Content-Type": "application/json" },
      body: JSON.stringify({ chunks: batch }),
    });
    const { written } = await response.json();
    if (response.status !== expected || written !== (expected === 201 ? batch.length : 0)) {
      throw new Error(`${response.status} with ${written} written`);
    }
  };
  for (const batch of [chunks.slice(0, 1), ...pieces(chunks.slice(1), 10)]) {
    await post(batch, 201);
    await post(batch, 200);
  }
}

async function consume(pollUrl) {
  const values = [];
  for (let done = false, polls = 0; !done; await sleep(50)) {
    if (++polls > 1200) throw new Error("stalled");
    const response = await fetch(`${pollUrl}?from=${values.length}`);
    if (response.status !== 200) throw new Error(`polling gave ${response.status}`);
    const { chunks, nextIndex } = await response.json();
    for (const chunk of chunks) {
      if (chunk.error !== null) throw new Error(chunk.error);
      if (chunk.index !== values.length || typeof chunk.createdAt !== "number") {
        throw new Error(`chunk ${chunk.index} is out of place or malformed`);
      }
      values.push(chunk.value);
      done = chunk.done;
    }
    if (chunks.length && nextIndex !== values.length) throw new Error(`nextIndex ${nextIndex}`);
  }
  const { contentEncoding, compression, contentLength } = JSON.parse(values.shift());
  const encoding = contentEncoding === "base64" ? "base64" : "utf8";
  const oneByOne = Buffer.concat(values.map((value) => Buffer.from(value, encoding)));
  const joined = Buffer.from(values.join(""), encoding);
  const payload = encoding === "base64" ? oneByOne : joined;
  if ((contentLength ?? payload.length) !== payload.length) throw new Error("wrong contentLength");
  // The rule says to decode each value, and the example decodes them joined.
  console.error(contentEncoding, compression, oneByOne.equals(joined) ? "alike" : "unalike");
  process.stdout.write(compression === "gzip" ? gunzipSync(payload) : payload);
}

function serve(keys, answer) {
  const tls = { key: readFileSync(`${keys}/node.key`), cert: readFileSync(`${keys}/node.pem`) };
  const server = createServer(tls, async (request, response) => {
    const [status, body] = await answer(request, new URL(request.url, "https://localhost"));
    response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body));
  });
  server.listen(0, "127.0.0.1", () => console.error(`ready on 127.0.0.1:${server.address().port}`));
}

function buffer(keys, jobId, writeKey) {
  const stored = [];
  serve(keys, async (request, url) => {
    if (request.method === "GET" && url.pathname === `/pimp/${jobId}`) {
      const from = Number(url.searchParams.get("from"));
      const chunks = stored.filter((chunk) => chunk.index >= from);
      return [200, { chunks, nextIndex: Math.max(from, stored.length) }];
    }
    if (request.method !== "POST" || url.pathname !== `/pimp/${jobId}/chunks`) return [404, {}];
    if (request.headers.authorization !== `Bearer ${writeKey}`) return [401, {}];
    const { chunks } = await json(request);
    const fits = (chunk) => chunk.jobId === jobId && Buffer.byteLength(chunk.value) <= 262144;
    if (chunks.length > 10 || !chunks.every(fits)) return [400, {}];
    const fresh = chunks.filter((chunk) => !stored[chunk.index]);
    for (const chunk of fresh) stored[chunk.index] = chunk;
    return fresh.length
      ? [201, { written: fresh.length }]
      : [200, { written: 0, duplicates: chunks.length }];
  });
}

function sender(keys) {
  serve(keys, async (request) => {
    if (request.headers.authorization) return [400, { error: "that token is not for me" }];
    const { jobId, writeUrl, writeKey, payload } = await json(request);
    send(writeUrl, jobId, writeKey, payload.file, payload.mode);
    return [202, {}];
  });
}

const [command, ...rest] = process.argv.slice(2);
await { send, consume, buffer, sender }[command](...rest);
