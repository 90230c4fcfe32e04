// Shows a job in Chromium, reloads the page once it shows some text, and prints what it ends with.
//   reload.js JOB TEXT-TO-RELOAD-AT
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { launch } from "./browser.js";

const [id, marker] = process.argv.slice(2);
let gateway;
const html = () => `<!doctype html><meta charset="utf-8"><pre id="out"></pre>
<script type="module">
  import { consume } from "${gateway}/pimp.js";
  const job = await consume("${gateway}/pimp/${id}", { storage: sessionStorage, waitMs: 20000 });
  for await (const text of job.text()) out.append(text);
  document.title = "done";
</script>`;

const site = createServer((_, response) => {
  response.setHeader("content-type", "text/html").end(html());
});
await new Promise((listening) => site.listen(0, "127.0.0.1", listening));
console.error(`ready on 127.0.0.1:${site.address().port}`);

const browser = await launch();
try {
  // The test starts the gateway for this page's origin, and then writes its URL.
  gateway = await text(process.stdin);
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  page.on("pageerror", console.error);
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  await page.locator("#out", { hasText: marker }).waitFor();

  // The old page may still be polling, so only a poll after the script's second load counts.
  let reloaded = false;
  const isFirstPoll = (request) => {
    reloaded ||= request.url().endsWith("/pimp.js");
    return reloaded && request.url().includes("from=");
  };
  const [poll] = await Promise.all([page.waitForRequest(isFirstPoll), page.reload()]);
  console.error(`resumed from ${new URL(poll.url()).searchParams.get("from")}.`);
  await page.waitForFunction(() => document.title === "done");
  process.stdout.write(await page.locator("#out").textContent());
} finally {
  await browser.close();
  site.close();
}
