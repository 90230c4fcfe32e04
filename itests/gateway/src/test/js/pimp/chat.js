// Uses the example's chat page in Chromium: asks, reloads, and prints the answer. Then stops one.
//   chat.js SITE

import assert from "node:assert/strict";
import { launch } from "./browser.js";

const browser = await launch();
try {
  const page = await browser.newPage();
  const shows = (id, hasText) => page.locator(id, { hasText }).waitFor();
  const ask = async (question) => {
    await page.fill("#question", question);
    await page.getByText("Ask").dblclick();
    await shows("#answer", question.slice(0, 5));
  };
  let runs = 0;
  page.on("request", (request) => (runs += request.url().endsWith("/ask")));
  await page.setViewportSize({ width: 320, height: 600 });
  await page.goto(`http://${process.argv[2]}/`);
  await ask("hello");
  assert.equal(runs, 1);
  const tab = await browser.newPage({ colorScheme: "dark" });
  await tab.goto(page.url());
  await tab.locator("#asked", { hasText: "hello" }).waitFor();
  await tab.locator("#answer", { hasText: "1. hello" }).waitFor();
  await tab.route("**/pimp/*", (route) => route.abort());
  await tab.reload();
  await tab.locator("#state", { hasText: "away" }).waitFor();
  await page.reload();
  await shows("#state", "Done");
  process.stdout.write(await page.textContent("#answer"));
  await ask("on and ".repeat(100));
  await page.getByText("Stop").click();
  await shows("#state", "Stopped");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
} finally {
  await browser.close();
}
