// Polls the status each second and draws it. Every name reaches the page as a text node.
const SAMPLES = 60;
const PARTS_SHOWN = 12;
const $ = (selector) => document.querySelector(selector);
const samples = [];

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

const row = (...children) => element("div", "row", ...children);
const item = (...children) => element("li", "", ...children);
const strong = (text) => element("b", "", text);
const dim = (text) => text && element("span", "dim", text);
const state = (word) => element("span", `state ${word}`, word);
const reason = (text, kind) => text && element("p", `reason ${kind}`, text);

function size(bytes) {
  const power = Math.max(0, Math.min(4, Math.floor(Math.log2(bytes || 1) / 10)));
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

function call(method, path) {
  const headers = { authorization: `Bearer ${sessionStorage.token}` };
  return fetch(`api/${path}`, { method, headers, signal: AbortSignal.timeout(5000) });
}

const route = (it) =>
  item(
    row(strong(it.name), state(it.state), dim(`${it.completed} done, ${it.failed} failed`)),
    dim([it.from, ...it.steps, it.to.join(" + ")].join(" → ")),
    reason(it.reason, "waiting"),
  );

const service = (it) => item(row(strong(it.name), state(it.state), dim(it.address)), reason(it.reason, "waiting"));

function tree(parts, whole) {
  const shown = parts.slice(0, PARTS_SHOWN).map((part) => {
    const place = part.worker ? `on ${part.worker}` : part.state === "waiting" ? "" : "here";
    const name = part.name === whole ? `part ${part.number}` : part.name;
    return item(row(name, state(part.state), dim(size(part.bytes)), dim(place)), tree(part.window, part.name));
  });
  const more = parts.length > PARTS_SHOWN && item(dim(`and ${parts.length - PARTS_SHOWN} more`));
  return parts.length > 0 && element("ul", "window", ...shown, more);
}

/** A stream keeps its elements from one poll to the next, so that its button keeps the focus. */
function stream(it) {
  const node = $(`#stream-${it.id}`) ?? newStream(it);
  const share = it.length ? ` (${Math.floor((100 * it.bytesIn) / it.length)}%)` : "";
  node.querySelector(".dim").textContent =
    `${it.route}: ${size(it.bytesIn)} in${share}, ${size(it.bytesOut)} out, ${it.parts} parts done`;
  node.lastChild.replaceChildren(tree(it.window, it.name) || "");
  return node;
}

function newStream(it) {
  const cancel = element("button", "", "Cancel");
  cancel.onclick = () => call("POST", `streams/${it.id}/cancel`);
  const node = item(row(strong(it.name), dim("…"), cancel), element("div", ""));
  node.id = `stream-${it.id}`;
  $("#streams").append(node);
  return node;
}

const failure = (it) =>
  item(row(strong(it.name), dim(`${it.route}, ${new Date(it.time).toLocaleTimeString()}`)), reason(it.reason, "failed"));

function plugins(status) {
  const kinds = [...new Set(status.plugins.map((it) => it.kind))];
  const installed = kinds.map((kind) => {
    const names = status.plugins.filter((it) => it.kind === kind).map((it) =>
      Object.assign(element("span", "", it.name), { title: `${it.bundle} ${it.version}` }));
    return item(row(dim(kind), ...names));
  });
  const missing = [...status.routes, ...status.services].flatMap((it) => {
    const plugin = it.reason.match(/\w+ "[^"]+"(?= is not installed)/);
    return plugin ? [item(row(strong(plugin[0]), state("waiting"), dim(`needed by ${it.name}`)))] : [];
  });
  return [...missing, ...installed];
}

function throughput(status) {
  samples.push({ time: performance.now(), in: status.bytesIn, out: status.bytesOut });
  samples.splice(0, samples.length - SAMPLES - 1);
  const rates = (key) =>
    samples.slice(1).map((now, i) => Math.max(0, (1000 * (now[key] - samples[i][key])) / (now.time - samples[i].time)));
  const top = Math.max(1, ...rates("in"), ...rates("out"));
  for (const key of ["in", "out"]) {
    const all = rates(key);
    $(`#${key}`).textContent = `${size(all.at(-1) ?? 0)}/s`;
    const points = all.map((rate, i) => `${SAMPLES - all.length + i},${20 - (20 * rate) / top}`);
    $(`#${key}-line`).setAttribute("points", points.join(" "));
  }
}

/** Leaves a list alone if it has not changed, so that its text can be selected. */
function show(selector, items) {
  const list = $(selector);
  if (items.length !== list.children.length || items.some((node, i) => !node.isEqualNode(list.children[i]))) {
    list.replaceChildren(...items);
  }
}

function draw(status) {
  throughput(status);
  show("#warnings", status.warnings.map((text) => item(text)));
  show("#routes", [...status.routes.map(route), ...status.services.map(service)]);
  show("#failures", status.failures.map(failure).reverse());
  show("#plugins", plugins(status));
  const live = status.streams.slice(0, 100).map(stream);
  [...$("#streams").children].filter((node) => !live.includes(node)).forEach((node) => node.remove());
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

$("#login").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.token = $("#token").value.trim().replace(/[^!-~]/g, "?");
  poll();
};
poll();
