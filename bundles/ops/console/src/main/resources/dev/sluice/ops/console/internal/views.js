// Makes the items of the page's plain lists from the status.
import { count, dim, element, item, reason, row, size, state, strong } from "./elements.js";
import { rate } from "./rates.js";
import { cell, sum } from "./streams.js";

const QUEUED_SHOWN = 8;
const WORKER_SHOWN_MS = 60_000;
const workersSeen = new Map();

export function route(it) {
  const arrow = (side, bytes) => {
    const speed = side && rate(`${side} ${it.name}`, bytes);
    return speed ? element("span", `arrow ${side}`, `${size(speed)}/s →`) : element("span", "arrow", "→");
  };
  const endpoint = (text) => element("span", "box endpoint", text);
  const steps = it.steps.flatMap((name, i) => [i > 0 && arrow(), element("span", "box", name)]);
  const sinks = it.to.flatMap((name, i) => [i > 0 && dim("+"), endpoint(name)]);
  const tally = (number, word) => element("span", number && word !== "done" ? word : "dim", `${number.toLocaleString()} ${word}`);
  const tallies = element("span", "row end", it.queued && tally(it.queued, "queued"), tally(it.completed - it.partial, "done"),
    it.partial && tally(it.partial, "partial"), tally(it.failed, "failed"));
  return item(
    it.name,
    row(strong(it.name), state(it.state), tallies),
    element("div", "flow", endpoint(it.from), arrow("in", it.bytesIn), ...steps, steps.length && arrow("out", it.bytesOut), ...sinks),
    reason(it.reason, "waiting"),
  );
}

/** The first of what waits at each route's source. */
export const queued = (status) =>
  status.routes.filter((it) => it.queued).flatMap(({ name, queued: all }) => {
    const first = status.queued.filter((it) => it.route === name).slice(0, QUEUED_SHOWN);
    const items = first.map((it) => item(
      `${name} ${it.name}`,
      row(strong(it.name), dim(name), it.attempts && element("span", "waiting", `waits out an outage, ${count(it.attempts, "attempt")} so far`)),
      reason(it.reason, "dim"),
    ));
    return [...items, all > first.length && item(name, dim(`and ${(all - first.length).toLocaleString()} more for ${name}`))];
  });

export const warning = (text) => item(text, reason(text, "failed"));
export const service = (it) => item(it.name, row(strong(it.name), state(it.state), dim(it.address)), reason(it.reason, "waiting"));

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
      name,
      row(strong(name), dim(own.length ? `${count(own.length, "part")}, ${size(sum(own))}` : "idle", "end")),
      element("div", "strip", share && cell("running", share, "its share of the parts on workers"), share < 1 && cell("rest", 1 - share, "")),
    );
  });
}

/** The plug-ins that are needed and missing, and then each bundle with those that it offers. */
export function plugins(status) {
  const missing = [...status.routes, ...status.services].flatMap((it) => {
    const plugin = it.reason.match(/\w+ "[^"]+"(?= is not installed)/);
    return plugin ? [item(it.name, row(strong(plugin[0]), state("waiting")), dim(`needed by ${it.name}`))] : [];
  });
  const origin = (plugin) => `${plugin.bundle} ${plugin.version}`;
  const label = (plugin) => (plugin.serves ? plugin.name : element("span", "waiting", `${plugin.name} (shadowed)`));
  const bundles = [...new Set(status.plugins.map(origin))].sort().map((bundle) => {
    const own = status.plugins.filter((it) => origin(it) === bundle);
    const kinds = [...new Set(own.map((it) => it.kind))].map((kind) =>
      element("p", "", dim(`${kind} `), ...own.filter((it) => it.kind === kind).flatMap((it, i) => [i > 0 && ", ", label(it)])));
    return item(bundle, row(strong(own[0].bundle), dim(own[0].version)), element("div", "", ...kinds));
  });
  return [...missing, ...bundles];
}
