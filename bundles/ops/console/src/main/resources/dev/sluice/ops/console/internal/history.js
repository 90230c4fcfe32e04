// The history's view: a search, its counts, and one page of its entries.
import { action, focusedIn, pointedAt, unasked } from "./actions.js";
import { $, commas, count, date, dim, duration, element, item, reason, row, size, state, strong } from "./elements.js";
import { Inquiry } from "./inquiry.js";
import { show } from "./patch.js";

const PAGE = 25;
const TYPING_MS = 300;
const form = $("#search");
const list = $("#entries");

/** The last id of each page before the one that is wanted. */
let earlier = [];
let latest = null;
let heldBack = false;
let typing;

const instant = (input) => input.value && new Date(input.value).toISOString();
const some = (first, all) => (all > first.length ? [...first, `and ${(all - first.length).toLocaleString()} more`] : first);

function entry(it) {
  const key = `entry ${it.id} ${it.time}`;
  const facts = commas(`${size(it.bytesIn)} in`, `${size(it.bytesOut)} out`,
    it.millis < 1000 ? `${it.millis} ms` : duration(it.millis / 1000), it.attempts > 1 && count(it.attempts, "attempt"));
  return item(
    key,
    element("time", "dim", date(it.time)),
    state(it.outcome),
    element("div", "",
      row(strong(it.name), dim(it.route), dim(facts, "small"),
        it.doneLater && element("span", "done", `this name went through on ${date(it.doneLater)}`)),
      reason(it.reason, it.doneLater ? "dim" : it.outcome),
      it.missingCount && reason(some(it.missing, it.missingCount).join("\n"), "partial small"),
      it.outputCount && reason(`→ ${commas(...some(it.outputs, it.outputCount))}`, "dim small")),
    action("Retry", it.name, `history/${it.id}/retry`, key, it.canRetry),
  );
}

/** Entries come in at the top, so while the user is on a row, only those that are there change. */
function showEntries(byUser) {
  const fresh = latest.entries.map(entry);
  const rows = [...list.children];
  const isNew = (node) => !rows.some((old) => old.dataset.key === node.dataset.key);
  heldBack = !byUser && Boolean(pointedAt(list) || focusedIn(list)) && fresh.some(isNew);
  $("#held").textContent = heldBack ? "Newer entries appear when you leave the list." : "";
  if (heldBack) return show(list, rows.map((old) => fresh.find((node) => node.dataset.key === old.dataset.key) ?? old));
  show(list, fresh);
  const first = earlier.length * PAGE;
  $("#range").textContent = fresh.length ? `${(first + 1).toLocaleString()} to ${(first + fresh.length).toLocaleString()}, newest first` : "";
  $("#newer").ariaDisabled = !earlier.length;
  Object.assign($("#older"), { ariaDisabled: !latest.more, value: latest.entries.at(-1)?.id });
}

export const history = new Inquiry(
  () => ({
    text: form.text.value.trim(),
    outcome: form.outcome.value,
    since: instant(form.since),
    until: instant(form.until),
    before: earlier.at(-1),
    limit: PAGE,
  }),
  (page, byUser) => {
    latest = page;
    $("#trouble").textContent = "";
    list.dataset.empty = "No stream that has ended fits this search.";
    const all = Object.values(page.counts).reduce((sum, it) => sum + it, 0);
    form.outcome.forEach((choice) => (choice.nextElementSibling.textContent = (page.counts[choice.value] ?? all).toLocaleString()));
    if (byUser) showEntries(true);
    else unasked(() => showEntries(false));
  },
  (sentence) => {
    heldBack = false;
    $("#trouble").textContent = sentence;
    list.dataset.empty = $("#range").textContent = $("#held").textContent = "";
    show(list, []);
  },
);

/** Shows the entries that were held back, once the user has left the list. */
export function catchUp() {
  if (heldBack) showEntries(false);
}

function turnTo(pages) {
  clearTimeout(typing);
  earlier = pages;
  $("#older").ariaDisabled = $("#newer").ariaDisabled = true;
  history.ask(true);
  scrollTo(0, 0);
}

/** Searches for one outcome since a time, which is a whole minute. */
export function search(outcome, since) {
  form.reset();
  form.outcome.value = outcome;
  form.since.valueAsNumber = since - new Date(since).getTimezoneOffset() * 60_000;
  turnTo([]);
}

form.oninput = ({ target }) => {
  clearTimeout(typing);
  typing = setTimeout(() => turnTo([]), target.type === "radio" ? 0 : TYPING_MS);
};
form.onsubmit = (event) => event.preventDefault();
$("#older").onclick = ({ target }) => target.ariaDisabled === "true" || turnTo([...earlier, target.value]);
$("#newer").onclick = ({ target }) => target.ariaDisabled === "true" || turnTo(earlier.slice(0, -1));
