// Shows the streams under way.
import { action, focusedIn, pointedAt } from "./actions.js";
import { $, commas, count, dim, duration, element, item, row, size, state, strong } from "./elements.js";
import { show } from "./patch.js";
import { rate } from "./rates.js";

const STREAMS_SHOWN = 100;
const PARTS_SHOWN = 32;

export const sum = (parts) => parts.reduce((bytes, part) => bytes + part.bytes, 0);

export function cell(className, share, title) {
  const node = Object.assign(element("span", className), { title });
  node.style.flexGrow = 1000 * share;
  return node;
}

const allRead = (it) => it.length !== null && it.bytesIn >= it.length;
const unfinished = (it) => it.window.filter((part) => part.state !== "done");

/** Nothing is left to read or to count, and yet a step or the sink is not through. */
const finishing = (it) => allRead(it) && !unfinished(it).length;

/** Neighbours in one state share a cell, but for the first parts that run. */
function runs(parts) {
  const all = [];
  for (const part of parts) {
    const apart = part.state === "running" && all.length < PARTS_SHOWN;
    if (!apart && all.at(-1)?.[0].state === part.state) all.at(-1).push(part);
    else all.push([part]);
  }
  return all;
}

/** From the left: what has been joined, each part under way, and what is still to be read. Only a part can be done. */
function strip(it) {
  if (it.waiting) return element("div", "strip", cell("rest", 1, "not begun"));
  if (finishing(it)) return element("div", "strip", cell("running busy", 1, "all read, still working"));
  const whole = Math.max(1, it.length ?? 0, it.bytesIn);
  const passed = Math.max(0, it.bytesIn - sum(it.window));
  const [kind, word] = it.parts ? ["done", "done"] : ["running busy", "read"];
  const parts = runs(it.window).map((run, _, all) => {
    const [part] = run;
    const name = run.length > 1 ? count(run.length, "part") : part.name === it.name ? `part ${part.number}` : part.name;
    const place = part.worker && run.length === 1 ? ` on ${part.worker}` : "";
    const node = cell(part.state, sum(run) / whole, `${name}, ${size(sum(run))}, ${part.state}${place}`);
    // Room to point at a small part, though never so much that the stream looks further on than it is.
    node.style.flexBasis = `${Math.min(0.8, 6 / all.length)}%`;
    return node;
  });
  const rest = whole - it.bytesIn;
  return element("div", "strip", passed && cell(kind, passed / whole, `${size(passed)} ${word}`), ...parts,
    it.length === null ? cell("rest open", 0.3, "its length is not known") : rest && cell("rest", rest / whole, `${size(rest)} to read`));
}

function outlook(it) {
  const speed = rate(`stream ${it.id}`, it.bytesIn, 20);
  if (it.waiting) return "waiting for its turn";
  if (allRead(it)) return "all read, still working";
  if (it.length === null) return "length not known";
  return speed > 0 ? `${duration((it.length - Math.max(0, it.bytesIn - sum(unfinished(it)))) / speed)} left` : "";
}

function stream(it) {
  // A number alone may be that of another stream after a restart.
  const key = `stream ${it.id} ${it.started}`;
  const read = it.length ? `${size(it.bytesIn)} of ${size(it.length)} in` : `${size(it.bytesIn)} in`;
  return item(
    key,
    element("div", "row unbroken", row(strong(it.name), dim(it.route), state(it.waiting ? "waiting" : "running")),
      action("Cancel", it.name, `streams/${it.id}/cancel`, key)),
    strip(it),
    row(dim(commas(read, `${size(it.bytesOut)} out`, it.parts && `${count(it.parts, "part")} done`)), element("span", "end", outlook(it))),
  );
}

/** What holds the place of a stream that has ended. */
function ended(old) {
  const node = old.cloneNode(true);
  node.className = "ended";
  node.style.height = `${old.getBoundingClientRect().height}px`;
  node.querySelector(".state").replaceWith(state("ended"));
  node.querySelector("button").ariaDisabled = true;
  node.querySelector(".strip").replaceChildren(cell("rest", 1, ""));
  node.lastChild.replaceChildren(dim("The history says how it went."));
  return node;
}

/** No row leaves from under the mouse or the keyboard's focus, nor from above the mouse. */
export function showStreams(streams) {
  const list = $("#streams");
  const fresh = new Map(streams.slice(0, STREAMS_SHOWN).map(stream).map((node) => [node.dataset.key, node]));
  const rows = [...list.children];
  const pointed = rows.indexOf(pointedAt(list));
  const kept = rows.map((old, i) => {
    const node = fresh.get(old.dataset.key);
    fresh.delete(old.dataset.key);
    return node ?? ((i <= pointed || old === focusedIn(list)) && ended(old));
  });
  show(list, [...kept, ...fresh.values()]);
  $("#streams-more").textContent = streams.length > STREAMS_SHOWN ? `and ${(streams.length - STREAMS_SHOWN).toLocaleString()} more` : "";
}
