// Makes the page's elements from the status. Every name reaches the page as a text node.
import { rate } from "./rates.js";

const PARTS_SHOWN = 64;
const WORKER_SHOWN_MS = 60_000;
const workersSeen = new Map();

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

const item = (...children) => element("li", "", ...children);
const row = (...children) => element("div", "row", ...children);
const strong = (text) => element("b", "", text);
const dim = (text, also = "") => text && element("span", `dim ${also}`, text);
const state = (word) => element("span", `state ${word}`, word);
const reason = (text, kind) => text && element("p", `reason ${kind}`, text);
const count = (number, noun) => `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;
const sum = (parts) => parts.reduce((bytes, part) => bytes + part.bytes, 0);

/** A button that posts to a path of the API. */
function action(label, path) {
  const button = element("button", "", label);
  button.dataset.post = path;
  return button;
}

export function size(bytes) {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log2(bytes || 1) / 10)));
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

function time(seconds) {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function route(it) {
  const arrow = (side, bytes) => {
    const speed = side && rate(`${side} ${it.name}`, bytes, 3);
    return speed ? element("span", `arrow ${side}`, `${size(speed)}/s →`) : element("span", "arrow", "→");
  };
  const endpoint = (text) => element("span", "box endpoint", text);
  const steps = it.steps.flatMap((name, i) => [i > 0 && arrow(), element("span", "box", name)]);
  const sinks = it.to.flatMap((name, i) => [i > 0 && dim("+"), endpoint(name)]);
  return item(
    row(strong(it.name), state(it.state), dim(`${it.completed} done, ${it.failed} failed`, "end")),
    element("div", "flow", endpoint(it.from), arrow("in", it.bytesIn), ...steps, steps.length && arrow("out", it.bytesOut), ...sinks),
    reason(it.reason, "waiting"),
  );
}

export const warning = (text) => item(reason(text, "failed"));
export const service = (it) => item(row(strong(it.name), state(it.state), dim(it.address)), reason(it.reason, "waiting"));

function cell(className, share, title) {
  const node = Object.assign(element("span", className), { title });
  node.style.flexGrow = 1000 * share;
  return node;
}

/** From the left: what has been joined, each part under way, and what is still to be read. */
function strip(it) {
  const whole = Math.max(1, it.length ?? 0, it.bytesIn);
  const joined = Math.max(0, it.bytesIn - sum(it.window));
  const parts = it.window.slice(0, PARTS_SHOWN).map((part) => {
    const name = part.name === it.name ? `part ${part.number}` : part.name;
    const place = part.worker ? ` on ${part.worker}` : "";
    return cell(`part ${part.state}`, part.bytes / whole, `${name}, ${size(part.bytes)}, ${part.state}${place}`);
  });
  const rest = whole - it.bytesIn;
  return element("div", "strip", joined && cell("done", joined / whole, `${size(joined)} done`), ...parts,
    rest && cell("rest", rest / whole, `${size(rest)} to read`));
}

export function stream(it) {
  const done = Math.max(0, it.bytesIn - sum(it.window.filter((part) => part.state !== "done")));
  const speed = rate(`stream ${it.id}`, it.bytesIn, 20);
  const facts = [
    it.length ? `${size(it.bytesIn)} of ${size(it.length)} in` : `${size(it.bytesIn)} in`,
    `${size(it.bytesOut)} out`,
    it.parts && `${count(it.parts, "part")} done`,
  ];
  const left = it.length > done && speed > 0 && element("span", "end", `${time((it.length - done) / speed)} left`);
  return item(
    row(strong(it.name), dim(it.route), action("Cancel", `streams/${it.id}/cancel`)),
    strip(it),
    row(dim(facts.filter(Boolean).join(", ")), left),
  );
}

/** Each worker that has had a part lately, with the parts that it has now. */
export function workers(streams) {
  const within = (parts) => parts.flatMap((part) => [part, ...within(part.window)]);
  const parts = streams.flatMap((it) => within(it.window)).filter((part) => part.worker);
  parts.forEach((part) => workersSeen.set(part.worker, Date.now()));
  workersSeen.forEach((seen, name) => Date.now() - seen > WORKER_SHOWN_MS && workersSeen.delete(name));
  const running = parts.filter((part) => part.state === "running");
  return [...workersSeen.keys()].sort().map((name) => {
    const own = running.filter((part) => part.worker === name);
    const share = own.length / (running.length || 1);
    return item(
      row(strong(name), dim(own.length ? `${count(own.length, "part")}, ${size(sum(own))}` : "idle", "end")),
      element("div", "strip", share && cell("running", share, "its share of the parts on workers"), share < 1 && cell("rest", 1 - share, "")),
    );
  });
}

export const failure = (it) =>
  item(
    row(strong(it.name), dim(`${it.route}, ${new Date(it.time).toLocaleTimeString()}`), it.canRetry && action("Retry", `failures/${it.id}/retry`)),
    reason(it.reason, "failed"),
  );

const origin = (plugin) => `${plugin.bundle} ${plugin.version}`;

export function plugins(status) {
  const kinds = [...new Set(status.plugins.map((it) => it.kind))];
  const installed = kinds.map((kind) => {
    const names = status.plugins.filter((it) => it.kind === kind && it.serves).map((it) =>
      Object.assign(element("span", "", it.name), { title: origin(it) }));
    return item(row(dim(kind), ...names));
  });
  const missing = [...status.routes, ...status.services].flatMap((it) => {
    const plugin = it.reason.match(/\w+ "[^"]+"(?= is not installed)/);
    return plugin ? [item(row(strong(plugin[0]), state("waiting"), dim(`needed by ${it.name}`)))] : [];
  });
  const rivals = (plugin) => status.plugins.filter((it) => it.kind === plugin.kind && it.name === plugin.name);
  const contested = status.plugins.filter((it) => rivals(it)[0] === it && rivals(it).some((rival) => !rival.serves))
    .map((it) => item(row(dim(it.kind), strong(it.name), ...rivals(it).map((rival) =>
      rival.serves ? `${origin(rival)} serves` : dim(`${origin(rival)} is shadowed`)))));
  return [...missing, ...installed, ...contested];
}
