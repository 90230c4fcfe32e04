// Starts the gateway of sluice.yaml and a site with a chat page. The site alone knows the token.
// UPSTREAM names a model server's chat URL and MODEL its model; without it, a parrot answers.

import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { parrot } from "./parrot.mjs";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const {
  SITE = "127.0.0.1:8080",
  GATEWAY = "127.0.0.1:8443",
  UPSTREAM = `http://${SITE}/parrot`,
  MODEL = "parrot",
} = process.env;
const PIMP_TOKEN = randomBytes(32).toString("hex");

/** Starts an answer, and gives the page its job. A real site checks its user here. */
async function ask(request, response) {
  if (request.headers.origin !== `http://${SITE}`) return response.writeHead(403).end();
  const messages = [{ role: "user", content: await text(request) }];
  const run = await fetch(`http://${GATEWAY}/run/chat`, {
    method: "POST",
    headers: { authorization: `Bearer ${PIMP_TOKEN}`, "content-type": "application/json" },
    body: JSON.stringify({ model: MODEL, messages, stream: true }),
  });
  if (!run.ok) return response.writeHead(run.status).end(await run.text());
  await run.body.cancel(); // The job goes on.
  response.end(`http://${GATEWAY}${run.headers.get("content-location")}`);
}

async function page(_, response) {
  response.setHeader("content-type", "text/html").end(readFileSync(here("page.html"), "utf8").replace("GATEWAY", GATEWAY));
}

const site = createServer((request, response) => {
  const handler = { "/ask": ask, "/parrot": parrot }[request.url] ?? page;
  handler(request, response).catch((error) => response.writeHead(502).end(`the gateway is away (${error.message})`));
});
const { hostname, port } = new URL(`http://${SITE}`);
await new Promise((listening) => site.listen(port, hostname, listening));

const [installed, checkout] = [here("../../bin/sluice"), here("../../../sluice")];
const launcher = existsSync(installed) ? installed : existsSync(here("../../pom.xml")) ? checkout : "sluice";
const gateway = spawn(launcher, ["run", here("sluice.yaml")], {
  env: { ...process.env, SITE, GATEWAY, UPSTREAM, PIMP_TOKEN },
  stdio: ["ignore", "inherit", "pipe"],
});
gateway.stderr.on("data", (line) => {
  process.stderr.write(line);
  if (line.includes("gateway ready")) console.error(`Open http://${SITE}, ask, and reload.`);
});
gateway.on("exit", (code) => process.exit(code ?? 1));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => gateway.kill(signal));
