// Polls the status each second, and keeps the page in step with it.
import { SAMPLES, rates, tick } from "./rates.js";
import * as views from "./views.js";

const $ = (selector) => document.querySelector(selector);

function call(method, path) {
  const headers = { authorization: `Bearer ${sessionStorage.token}` };
  return fetch(`api/${path}`, { method, headers, signal: AbortSignal.timeout(5000) });
}

function throughput(status) {
  const lines = { in: rates("in", status.bytesIn), out: rates("out", status.bytesOut) };
  const top = Math.max(1, ...lines.in, ...lines.out);
  for (const [key, all] of Object.entries(lines)) {
    $(`#${key}`).textContent = `${views.size(all.at(-1) ?? 0)}/s`;
    const points = all.map((rate, i) => `${SAMPLES - all.length + i},${20 - (20 * rate) / top}`);
    $(`#${key}-line`).setAttribute("points", points.join(" "));
  }
}

/** Replaces only what has changed, so that a button keeps the focus and text can be selected. */
function show(parent, nodes) {
  [...parent.children].slice(nodes.length).forEach((gone) => gone.remove());
  nodes.forEach((node, i) => {
    const old = parent.children[i];
    if (!old) parent.append(node);
    else if (old.isEqualNode(node)) return;
    else if (old.tagName === "LI") show(old, [...node.children]);
    else old.replaceWith(node);
  });
}

function draw(status) {
  tick();
  throughput(status);
  show($("#warnings"), status.warnings.map(views.warning));
  show($("#routes"), status.routes.map(views.route));
  show($("#streams"), status.streams.slice(0, 100).map(views.stream));
  show($("#failures"), status.failures.map(views.failure).reverse());
  show($("#workers"), views.workers(status.streams));
  show($("#services"), status.services.map(views.service));
  show($("#plugins"), views.plugins(status));
}

async function poll() {
  $("#login").hidden = Boolean(sessionStorage.token);
  $("main").hidden = !sessionStorage.token;
  if (!sessionStorage.token) return;
  try {
    const reply = await call("GET", "status");
    if (reply.status === 401) {
      sessionStorage.removeItem("token");
      $("#notice").textContent = "That token is wrong.";
      return poll();
    }
    draw(await reply.json());
    $("#notice").textContent = "";
  } catch {
    $("#notice").textContent = "The gateway does not answer. This is what it last said.";
  }
  setTimeout(poll, 1000);
}

$("main").onclick = async ({ target }) => {
  if (!target.dataset.post) return;
  const reply = await call("POST", target.dataset.post);
  $("#refusal").textContent = reply.ok ? "" : `That did not work: ${(await reply.json()).error}.`;
};

$("#login").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.token = $("#token").value.trim().replace(/[^!-~]/g, "?");
  poll();
};
poll();
