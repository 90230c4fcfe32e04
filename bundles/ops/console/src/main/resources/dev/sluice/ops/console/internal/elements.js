// The small parts that every view is made of. Every name reaches the page as a text node.
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

export const $ = (selector) => document.querySelector(selector);

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

/** An item of a list, which stays the same element for as long as the list has its key. */
export function item(key, ...children) {
  const node = element("li", "", ...children);
  node.dataset.key = key;
  return node;
}

export const row = (...children) => element("div", "row", ...children);
export const strong = (text) => element("b", "", text);
export const dim = (text, also = "") => text && element("span", `dim ${also}`, text);
export const state = (word) => element("span", `state ${word}`, word);
export const reason = (text, kind) => text && element("p", `reason ${kind}`, text);
export const count = (number, noun) => `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;
export const commas = (...texts) => texts.filter(Boolean).join(", ");
export const date = (instant) => DATE.format(new Date(instant));

export function size(bytes) {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log2(bytes || 1) / 10)));
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

export function duration(seconds) {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
