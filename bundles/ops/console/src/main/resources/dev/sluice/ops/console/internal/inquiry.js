// Asks the gateway's history, which lies on its disk, no more often than is needed.
import { call } from "./api.js";

const PAUSE_MS = 3000;
const PATIENCE_MS = 30_000;

/** One question, which is put again when its answer may have changed. */
export class Inquiry {
  #parameters;
  #show;
  #fail;
  #outdated = true;
  #latest = 0;
  #notBefore = 0;

  /** `show` gets each page, and whether the user asked for it. `fail` gets a sentence. */
  constructor(parameters, show, fail) {
    this.#parameters = parameters;
    this.#show = show;
    this.#fail = fail;
  }

  outdate() {
    this.#outdated = true;
  }

  /** Asks if the answer is outdated and the last one has had its pause. */
  refresh() {
    if (this.#outdated && performance.now() >= this.#notBefore) this.ask(false);
  }

  /** Asks at once. The answer to an earlier request is dropped. */
  async ask(byUser) {
    const request = ++this.#latest;
    this.#outdated = false;
    this.#notBefore = Infinity;
    const query = new URLSearchParams(Object.entries(this.#parameters()).filter(([, value]) => value));
    const answer = await call("GET", `history?${query}`, PATIENCE_MS).catch((error) => error);
    if (request !== this.#latest) return;
    this.#notBefore = performance.now() + PAUSE_MS;
    if (!(answer instanceof Error)) return this.#show(answer, byUser);
    if (answer.status !== 400) this.#outdated = true;
    this.#fail(`Cannot show the history: ${answer.status ? answer.message : "the gateway does not answer"}.`);
  }
}
