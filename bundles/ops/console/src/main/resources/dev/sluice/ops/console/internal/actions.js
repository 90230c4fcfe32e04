// Cancel and Retry. A press acts once, on the row that the user aimed at, and its result is told.
import { call } from "./api.js";
import { $, element } from "./elements.js";

const REACTION_MS = 700;
const MESSAGE_MS = 6000;
const TOO_LATE = { Cancel: "it has already ended", Retry: "its file is no longer in failed/, or a newer one has taken its place" };
const PAST = { Cancel: "Cancelled", Retry: "Retried" };

/** The keys of the rows whose buttons have been pressed, with whether the gateway has agreed. */
const pressed = new Map();
const movedAt = new WeakMap();
let mouse = null;
let messageTimer;

addEventListener("pointermove", (event) => {
  mouse = event.pointerType === "mouse" ? { x: event.clientX, y: event.clientY, time: performance.now() } : null;
});
document.documentElement.addEventListener("pointerleave", () => (mouse = null));

/** The item of a list that the mouse is on. */
export const pointedAt = (list) => mouse && document.elementFromPoint(mouse.x, mouse.y)?.closest(`#${list.id} > li`);

/** The item of a list that the keyboard is on. */
export const focusedIn = (list) => list.querySelector(":focus-visible")?.closest("li");

/** A button that posts to a path of the API, if it is offered or has been pressed. */
export function action(verb, name, path, key, offered = true) {
  if (!offered && !pressed.has(key)) return null;
  const button = element("button", "", pressed.get(key) ? PAST[verb] : verb);
  Object.assign(button.dataset, { verb, name, path, key });
  button.ariaLabel = `${button.textContent} ${name}`;
  // Unlike "disabled", this leaves it the focus.
  button.ariaDisabled = pressed.has(key);
  return button;
}

/** Makes a change that the user did not ask for, and notes the buttons that it puts somewhere new. */
export function unasked(change) {
  const places = () => new Map([...document.querySelectorAll("[data-path]")].map((it) => [it, it.getBoundingClientRect()]));
  const before = places();
  change();
  places().forEach(({ top, height }, button) => {
    const stayed = before.has(button) && Math.abs(before.get(button).top - top) <= height / 2;
    if (!stayed) movedAt.set(button, performance.now());
  });
}

function tell(text, kind) {
  Object.assign($("#message"), { textContent: text, className: kind });
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => ($("#message").textContent = ""), MESSAGE_MS);
}

/** Whether a button came under the pointer too lately to be seen, or while the mouse lay still. */
function slidUnder(button) {
  const moved = movedAt.get(button) ?? -Infinity;
  movedAt.delete(button);
  return performance.now() - moved < REACTION_MS || (mouse && mouse.time < moved);
}

/** Handles a click anywhere. Its `detail` is 0 from the keyboard, and 2 for the second of a double click. */
export async function press({ target: button, detail }) {
  const { verb, name, path, key } = button.dataset;
  if (!path || detail > 1 || button.ariaDisabled === "true") return;
  if (document.body.classList.contains("stale")) return tell("The gateway does not answer, so nothing was sent.", "failed");
  if (detail && slidUnder(button)) return tell(`The rows have moved, so nothing was done. Press again if you mean ${name}.`, "waiting");
  pressed.set(key, false);
  button.ariaDisabled = true;
  try {
    await call("POST", path);
    pressed.set(key, true);
    Object.assign(button, { textContent: PAST[verb], ariaLabel: `${PAST[verb]} ${name}` });
    tell(verb === "Retry" ? `${name} is back in its watched folder.` : `${name} is cancelled.`, "done");
  } catch (error) {
    pressed.delete(key);
    button.ariaDisabled = false;
    tell(error.status
      ? `Cannot ${verb.toLowerCase()} ${name}: ${error.status === 404 ? TOO_LATE[verb] : error.message}.`
      : `The gateway did not answer, so ${name} may or may not be ${PAST[verb].toLowerCase()}.`, "failed");
  }
}
