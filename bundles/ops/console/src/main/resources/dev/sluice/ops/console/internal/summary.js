// The last day's outcomes, from the history, each with a link to its streams.
import { $, date, element } from "./elements.js";
import { search } from "./history.js";
import { Inquiry } from "./inquiry.js";
import { show } from "./patch.js";

const MINUTE_MS = 60_000;
let since;

function tile(outcome, number) {
  const link = element("a", number ? outcome : "dim", element("b", "", number.toLocaleString()), ` ${outcome}`);
  Object.assign(link.dataset, { outcome });
  return Object.assign(link, { href: "#history" });
}

export const summary = new Inquiry(
  () => {
    since = (Math.floor(Date.now() / MINUTE_MS) - 24 * 60) * MINUTE_MS;
    return { since: new Date(since).toISOString(), limit: 1 };
  },
  ({ counts }) => {
    $("#summary-since").textContent = `since ${date(since)}`;
    show($("#summary"), ["done", "partial", "failed", "cancelled"].map((outcome) => tile(outcome, counts[outcome])));
  },
  (sentence) => show($("#summary"), [element("span", "failed", sentence)]),
);

$("#summary").onclick = ({ target }) => {
  const outcome = target.closest("a")?.dataset.outcome;
  if (outcome) search(outcome, since);
};
