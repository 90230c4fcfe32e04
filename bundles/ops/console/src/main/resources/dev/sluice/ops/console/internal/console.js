// Polls the status each second while the page is in sight, and keeps the page in step with it.
import { press, unasked } from "./actions.js";
import { call } from "./api.js";
import { $, date, size } from "./elements.js";
import { catchUp, history } from "./history.js";
import { show } from "./patch.js";
import { SAMPLES, mean, rates, tick } from "./rates.js";
import { showStreams } from "./streams.js";
import { summary } from "./summary.js";
import * as views from "./views.js";

const INQUIRIES = { "#now": summary, "#history": history, "#bundles": null };
const view = () => (location.hash in INQUIRIES ? location.hash : "#now");

let heardAt;
let endings;
let polling = false;
let timer;

function throughput(status) {
  const lines = { in: rates("in", status.bytesIn), out: rates("out", status.bytesOut) };
  const top = Math.max(1, ...lines.in, ...lines.out);
  for (const [key, all] of Object.entries(lines)) {
    $(`#${key}`).textContent = `${size(mean(all))}/s`;
    const points = all.map((rate, i) => `${SAMPLES - all.length + i},${20 - (20 * rate) / top}`);
    $(`#${key}-line`).setAttribute("points", points.join(" "));
  }
}

function draw(status) {
  notice("");
  tick();
  throughput(status);
  show($("#warnings"), status.warnings.map(views.warning));
  show($("#routes"), status.routes.map(views.route));
  showStreams(status.streams);
  show($("#queued"), views.queued(status));
  show($("#workers"), views.workers(status.streams));
  show($("#services"), status.services.map(views.service));
  show($("#plugins"), views.plugins(status));
  catchUp();
}

/** The history can have changed only if a stream has ended, a Retry has lapsed, or the gateway was away. */
function followHistory(status) {
  const now = JSON.stringify([
    status.pid,
    status.routes.map((it) => [it.name, it.completed, it.failed]),
    status.failures.map((it) => [it.id, it.canRetry]),
  ]);
  if (now !== endings) [summary, history].forEach((inquiry) => inquiry.outdate());
  endings = now;
  INQUIRIES[view()]?.refresh();
}

/** While there is a notice, nothing on the page is live. */
function notice(text) {
  if ($("#notice").textContent !== text) $("#notice").textContent = text;
  document.body.classList.toggle("stale", Boolean(text));
}

function lose(error) {
  endings = null;
  if (error.status === 401) {
    sessionStorage.removeItem("token");
    notice("That token is wrong.");
  } else {
    notice(`The gateway does not answer.${heardAt ? ` This is what it said on ${date(heardAt)}.` : ""}`);
  }
}

function showView() {
  $("#login").hidden = Boolean(sessionStorage.token);
  $("main").hidden = $("nav").hidden = !sessionStorage.token || !heardAt;
  for (const link of $("nav").children) {
    link.ariaCurrent = link.hash === view() ? "page" : null;
    $(`${link.hash}-view`).hidden = link.hash !== view();
  }
}

async function poll() {
  clearTimeout(timer);
  showView();
  if (polling || document.hidden || !sessionStorage.token) return;
  polling = true;
  const status = await call("GET", "status").catch(lose);
  polling = false;
  timer = setTimeout(poll, 1000);
  if (status) heardAt = Date.now();
  showView();
  if (!status) return;
  unasked(() => draw(status));
  followHistory(status);
}

$("main").onclick = press;
$("#login").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.token = $("#token").value.trim().replace(/[^!-~]/g, "?");
  poll();
};
addEventListener("hashchange", () => {
  scrollTo(0, 0);
  poll();
});
document.addEventListener("visibilitychange", poll);
poll();
