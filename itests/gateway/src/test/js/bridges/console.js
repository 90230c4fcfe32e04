// Drives the console's page: node console.js URL TOKEN FOLDER-FOR-SCREENSHOTS
import assert from "node:assert/strict";
import { launch } from "./browser.js";

const [url, token, shots] = process.argv.slice(2);
const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width: 1000, height: 700 } });
  page.on("pageerror", (error) => assert.fail(error));
  page.on("request", (request) => assert(request.url().startsWith(url), request.url()));
  await page.goto(url);
  for (const [attempt, sign] of [["wrong", "That token is wrong."], [token, "Recent failures"]]) {
    await page.fill("#token", attempt);
    await page.press("#token", "Enter");
    await page.getByText(sign).waitFor();
  }
  await page.locator('#streams .strip .running[title*="on 127.0.0.1"]').first().waitFor();
  await page.locator("#streams li", { hasText: /access\.log.*\d (s|min) left/ }).waitFor();
  await page.locator("#routes .flow", { hasText: /logs.*B\/s →split:lines→enrich→gzip→join.*archive/ }).waitFor();
  await page.locator("#workers li", { hasText: /127\.0\.0\.1.*\d parts?/ }).waitFor();
  await page.locator("#plugins li", { hasText: 'step "ocr"waitingneeded by scans' }).waitFor();
  await page.locator("#failures b", { hasText: "<img src=x onerror=alert(1)>.gz" }).waitFor();
  assert.equal(await page.locator("img").count(), 0);
  await page.waitForFunction(() => document.querySelector("#in-line").points.length > 7);

  for (const [name, colorScheme, width] of [["light", "light", 1400], ["dark", "dark", 1400], ["phone", "light", 360]]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 700 });
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} scrolls sideways`);
    await page.screenshot({ path: `${shots}/console-${name}.png`, fullPage: true });
  }

  await page.getByRole("button", { name: "Retry" }).click();
  await page.locator("#routes li", { hasText: /unpack.*2 failed/ }).waitFor();

  await page.getByRole("button", { name: "Cancel" }).click();
  await page.locator("#failures li", { hasText: /access\.log.*cancelled/ }).waitFor();
} finally {
  await browser.close();
}
