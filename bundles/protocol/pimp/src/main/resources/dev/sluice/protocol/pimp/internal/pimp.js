// A PIMP consumer for browsers and Node, with no dependencies.
//
//   const job = await consume("https://gateway:8443/pimp/JOB", { storage: sessionStorage });
//   for await (const text of job.text()) output.append(text);

const DEFAULTS = {
  pollIntervalMs: 500,
  maxPollIntervalMs: 5000,
  stallTimeoutMs: 30000,
  waitMs: 0,
  maxInflatedBytes: 2 ** 30,
};

const STOPPED = "the job was stopped";

/**
 * Cancels a job's producer, and keeps what it has written. Reading the job then gives that much,
 * and throws an error whose `stopped` is true. The options are `readKey` and an abort `signal`.
 */
export async function stop(url, { readKey, signal } = {}) {
  const target = new URL(url, globalThis.location?.href);
  target.pathname += "/stop";
  const headers = readKey ? { authorization: `Bearer ${readKey}` } : {};
  const response = await fetch(target, { method: "POST", headers, redirect: "error", signal });
  const { ok, status } = response;
  if (ok) return;
  throw Object.assign(new Error(`the buffer answered ${status}: ${await response.text()}`), { status });
}

/**
 * Polls a job, and resolves once its metadata is in. Read one of `bytes()` and `text()`: each
 * yields the job from its start, and throws unless the job completes.
 *
 * With `storage`, the cursor and the chunks before it are saved there, so that a reloaded page
 * replays them and polls only for the rest. `forget()` removes them. The other options are
 * `readKey`, an abort `signal`, and those in DEFAULTS.
 */
export async function consume(url, options = {}) {
  const settings = { ...DEFAULTS, ...options };
  const journal = new Journal(settings.storage, `pimp.1 ${url}`);
  const all = chunks(url, settings, journal);
  const first = (await all.next()).value;
  const metadata = JSON.parse(first.value);
  const bytes = () => {
    const payload = decode(all, metadata);
    return metadata.compression === "gzip" ? inflate(payload, settings.maxInflatedBytes) : payload;
  };
  return {
    metadata,
    bytes,
    text: () => text(bytes()),
    stop: () => stop(url, { readKey: settings.readKey }),
    forget: () => journal.clear(),
  };
}

/** Each chunk once and in order, up to the final one. */
async function* chunks(url, settings, journal) {
  let cursor = 0;
  let pause = settings.pollIntervalMs;
  let fresh = journal.read();
  let trouble;
  for (let progress = Date.now(), wait = 0; ; ) {
    for (const chunk of fresh) {
      if (chunk.error === STOPPED) throw Object.assign(new Error(STOPPED), { stopped: true });
      if (chunk.error != null) throw new Error(`the sender failed: ${chunk.error}`);
      yield chunk;
      if (chunk.done) return;
      cursor++;
      progress = Date.now();
    }
    const left = settings.stallTimeoutMs - (Date.now() - progress);
    if (left < 0) throw new Error(`chunk ${cursor} did not come in time`, { cause: trouble });
    await sleep(Math.min(wait, left), settings.signal);

    const began = Date.now();
    const reply = await poll(url, cursor, settings);
    trouble = reply.trouble;
    fresh = inOrder(reply.chunks ?? [], cursor);
    journal.append(fresh);
    wait = fresh.length ? settings.pollIntervalMs : pause;
    pause = fresh.length ? wait : Math.min(2 * pause, settings.maxPollIntervalMs);
    if (trouble) wait = Math.max(wait, reply.retryAfterMs || 0);
    else if (settings.waitMs) wait = fresh.length ? 0 : wait - (Date.now() - began);
  }
}

/** The chunks that follow the cursor without a gap, and an error chunk wherever it stands. */
function inOrder(received, cursor) {
  const byIndex = new Map(received.map((chunk) => [chunk.index, chunk]));
  const run = [];
  while (byIndex.has(cursor + run.length)) run.push(byIndex.get(cursor + run.length));
  run.push(...received.filter((chunk) => chunk.error != null && !run.includes(chunk)));
  return run.map(({ value, done, error }) => ({ value, done, error }));
}

/** Gives `{chunks}`, or `{trouble}` for a failure that may pass. Throws for any other. */
async function poll(url, from, { readKey, waitMs, stallTimeoutMs, signal }) {
  const target = new URL(url, globalThis.location?.href);
  target.searchParams.set("from", from);
  if (waitMs) target.searchParams.set("wait", waitMs);
  const silence = new AbortController();
  let timer;
  const heard = () => {
    clearTimeout(timer);
    timer = setTimeout(() => silence.abort(), stallTimeoutMs + waitMs);
  };
  let response;
  let body = "";
  try {
    heard();
    response = await fetch(target, {
      headers: readKey ? { authorization: `Bearer ${readKey}` } : {},
      redirect: "error",
      signal: signal ? AbortSignal.any([signal, silence.signal]) : silence.signal,
    });
    for await (const piece of text(iterate(response.body))) {
      body += piece;
      heard();
    }
  } catch (trouble) {
    signal?.throwIfAborted();
    return { trouble };
  } finally {
    clearTimeout(timer);
  }
  const { ok, status, headers } = response;
  if (ok) return { chunks: JSON.parse(body).chunks };
  const trouble = Object.assign(new Error(`the buffer answered ${status}: ${body}`), { status });
  if (status < 500 && status !== 408 && status !== 429) throw trouble;
  return { trouble, retryAfterMs: 1000 * headers.get("retry-after") };
}

/** Values as bytes. A sender may cut within a Base64 group or a surrogate pair. */
async function* decode(source, { contentEncoding, contentLength }) {
  const base64 = contentEncoding === "base64";
  if (!base64 && contentEncoding !== "identity") throw new Error("unknown contentEncoding");
  let carry = "";
  let length = 0;
  for await (const { value, done } of source) {
    const joined = carry + value;
    const held = done ? 0 : base64 ? joined.length % 4 : +/[\uD800-\uDBFF]/.test(joined.slice(-1));
    const whole = joined.slice(0, joined.length - held);
    carry = joined.slice(whole.length);
    const bytes = base64 ? fromBase64(whole) : new TextEncoder().encode(whole);
    length += bytes.length;
    if (bytes.length) yield bytes;
  }
  if (contentLength != null && length !== contentLength) {
    throw new Error(`the job has ${length} bytes, but its contentLength is ${contentLength}`);
  }
}

function fromBase64(value) {
  const binary = (value.match(/[^=]+/g) ?? []).map((run) => atob(run)).join("");
  return Uint8Array.from(binary, (char) => char.charCodeAt(0));
}

async function* inflate(source, limit) {
  const compressed = new ReadableStream({
    async pull(controller) {
      const { value, done } = await source.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => source.return(),
  });
  let length = 0;
  for await (const bytes of iterate(compressed.pipeThrough(new DecompressionStream("gzip")))) {
    length += bytes.length;
    if (length > limit) throw new Error(`the job inflates to more than ${limit} bytes`);
    yield bytes;
  }
}

async function* text(source) {
  const decoder = new TextDecoder();
  for await (const bytes of source) yield decoder.decode(bytes, { stream: true });
  const rest = decoder.decode();
  if (rest) yield rest;
}

/** Not every browser can iterate a stream. */
async function* iterate(stream) {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

async function sleep(ms, signal) {
  signal?.throwIfAborted();
  await new Promise((resolve) => {
    const wake = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, ms);
    signal?.addEventListener("abort", wake);
  });
}

/** The chunks so far, one item for each poll. Their number is the cursor, so the two agree. */
class Journal {
  #storage;
  #prefix;
  #items = 0;
  #stopped = false;

  constructor(storage, prefix) {
    this.#storage = storage;
    this.#prefix = prefix;
  }

  read() {
    const saved = [];
    for (let item; (item = this.#storage?.getItem(this.#key(this.#items))); this.#items++) {
      saved.push(JSON.parse(item));
    }
    return saved.flat();
  }

  append(fresh) {
    if (this.#stopped || !fresh.length) return;
    try {
      this.#storage?.setItem(this.#key(this.#items), JSON.stringify(fresh));
      this.#items++;
    } catch {
      // The storage is full. A reload goes on from the last item that fitted.
      this.#stopped = true;
    }
  }

  clear() {
    this.#stopped = true;
    while (this.#items) this.#storage?.removeItem(this.#key(--this.#items));
  }

  #key(item) {
    return `${this.#prefix} ${item}`;
  }
}
