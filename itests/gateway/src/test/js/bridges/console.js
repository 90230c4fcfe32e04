// Drives the console's page for ConsolePageTest: node console.js URL TOKEN FOLDER-FOR-SCREENSHOTS
// It plays each scene that a line of standard input names, and answers "SCENE: ok" or "SCENE: " and the fault.
import assert from "node:assert/strict";
import { renameSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { gzipSync } from "node:zlib";
import { launch } from "./browser.js";

const [url, token, shots] = process.argv.slice(2);
const MARKUP = "<img src=x onerror=alert(1)>.gz";
const DATE = /[A-Z][a-z]{2} \d+, 20\d\d, \d+:\d\d:\d\d/;
const WIDE = { width: 1280, height: 900 };

const browser = await launch();
const page = await browser.newPage({ viewport: WIDE, locale: "en-US", timezoneId: "Asia/Kolkata" });
const requests = [];
const faults = [];
page.on("pageerror", (error) => faults.push(error.stack));
page.on("request", (request) => (request.url().startsWith(url) ? requests.push(request.url().slice(url.length)) : faults.push(request.url())));

const rowOf = (list, hasText) => page.locator(`#${list} > li`, { hasText });
const see = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const asked = (pattern) => requests.filter((path) => pattern.test(path)).length;
const open = (name) => page.getByRole("link", { name, exact: true }).click();
const inView = (selector) => page.locator(selector).evaluate((it) => {
  const { top, bottom, height } = it.getBoundingClientRect();
  return height > 0 && top >= 0 && bottom <= innerHeight;
});

async function polls(count) {
  for (let i = 0; i < count; i++) await page.waitForResponse(/api\/status/);
}

/** Does something that makes the history's view ask, and gives the names that it then shows. */
async function listed(parameter, deed) {
  const [reply] = await Promise.all([page.waitForResponse((it) => it.url().includes("limit=25") && parameter.test(it.url())), deed()]);
  const names = (await reply.json()).entries.map((it) => it.name);
  await page.waitForFunction((all) => [...document.querySelectorAll("#entries b")].map((it) => it.textContent).join() === all, names.join());
  return names;
}

/** Puts the mouse on a button as a person would, who takes a moment to see what is there. */
async function aim(button) {
  await page.mouse.move(0, 0);
  await polls(2);
  await button.hover();
  return button.boundingBox();
}

async function shoot(view) {
  await page.mouse.move(0, 0);
  for (const [size, viewport] of [["narrow", { width: 360, height: 740 }], ["wide", WIDE]]) {
    await page.setViewportSize(viewport);
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${view} scrolls sideways when ${size}`);
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: `${shots}/console-${view}-${size}-${colorScheme}.png`, fullPage: view === "now" });
    }
  }
}

/** The route "render" holds each stream until a file of its name is in "released". */
const release = (name) => writeFileSync(`released/${name}`, "");
const rendering = () => rowOf("streams", /render.*running/).locator("b").allTextContents();

const scenes = {
  async login() {
    await page.goto(url);
    for (const [attempt, sign] of [["wrong", "That token is wrong."], [token, "counted since the gateway started"]]) {
      await page.fill("#token", attempt);
      await page.press("#token", "Enter");
      await page.getByText(sign).waitFor();
    }
    await see("#routes li", /unpack.*30 done60 failed/);
    await see("#routes li", /records.*0 done1 partial0 failed/);
  },

  async dead() {
    await page.setViewportSize({ width: 360, height: 400 });
    await page.evaluate(() => scrollTo(0, 600));
    await see("#notice", new RegExp(`does not answer.*${DATE.source}`));
    assert(await page.evaluate(() => scrollY > 500));
    assert(await inView("#notice"));
    assert(await page.locator("main").evaluate((it) => getComputedStyle(it).opacity < 0.6));
    await page.screenshot({ path: `${shots}/console-dead.png` });
    await page.setViewportSize(WIDE);
  },

  async morning() {
    await page.locator("#notice").waitFor({ state: "hidden" });
    assert.equal(await page.locator("main").evaluate((it) => getComputedStyle(it).opacity), "1");
    await page.reload();
    await see("#routes li", /unpack.*0 done0 failed/);
    await see("#summary", "30 done1 partial60 failed0 cancelled");

    assert.deepEqual(await listed(/outcome=partial/, () => open("1 partial")), ["orders.txt"]);
    await see("#entries li", /10 parts are missing.*no such customer/s);

    const names = await listed(/\?since/, () => page.getByLabel("in all").check());
    for (let range = 26; ; range += 25) {
      (await page.locator("#entries time").allTextContents()).forEach((time) => assert.match(time, DATE));
      if (await page.isDisabled("#older")) break;
      names.push(...(await listed(/before/, () => page.click("#older"))));
      await see("#range", new RegExp(`^${range} to`));
    }
    const numbered = (stem, length) => Array.from({ length }, (_, i) => `${stem}-${i}.gz`);
    assert.deepEqual(names.toSorted(), [...numbered("good", 30), ...numbered("bad", 59), MARKUP, "orders.txt"].sort());
    assert.deepEqual(await listed(/before/, () => page.click("#newer")), names.slice(50, 75));
  },

  async search() {
    assert.deepEqual(await listed(/text=/, () => page.getByLabel("Name").fill("<img")), [MARKUP]);
    assert.equal(await page.locator("img").count(), 0);
    await see("#search", /1 in all\s*0 done\s*0 partial\s*1 failed/);
    await listed(/text=good-7/, () => page.getByLabel("Name").fill("good-7"));
    await see("#entries li", /done.*good-7\.gz.*unpack.*B in.*plain\/good-7/);

    // The fields hold the browser's time, which is hours ahead of UTC.
    const local = (minutes) => new Date(Date.now() + (330 + minutes) * 60_000).toISOString().slice(0, 16);
    assert.deepEqual(await listed(/until/, () => page.getByLabel("Until").fill(local(-60))), []);
    await page.getByLabel("From").fill(local(-30));
    await see("#trouble", "ends before it begins");
    assert.deepEqual(await listed(/until/, () => page.getByLabel("Until").fill(local(60))), ["good-7.gz"]);
    assert.deepEqual(await listed(/since/, () => page.getByLabel("From").fill(local(30))), []);
    await page.reload();
    await see("#range", "1 to 25");
  },

  async quiet() {
    const before = asked(/api\/history/);
    await polls(5);
    assert.equal(asked(/api\/history/), before);
  },

  async retry() {
    writeFileSync("uploads/failed/bad-58.gz", gzipSync("mended"));
    await listed(/text=bad-58/, () => page.getByLabel("Name").fill("bad-58"));
    const button = page.getByRole("button", { name: "Retry bad-58.gz" });
    const { x, y } = await aim(button);
    await page.mouse.dblclick(x + 9, y + 9, { delay: 60 });
    await see("#message", "bad-58.gz is back in its watched folder.");
    await page.mouse.click(x + 9, y + 9);
    await see("#entries li", new RegExp(`failed.*went through on ${DATE.source}.*Retried`));
    assert.equal(asked(/retry/), 1);

    await see("#held", "Newer entries");
    assert.equal(await page.locator("#entries li").count(), 1);
    await page.mouse.move(0, 0);
    await see("#entries li", /donebad-58\.gz/);
  },

  async refusal() {
    await listed(/\?limit/, () => page.getByLabel("Name").fill(""));
    await shoot("history");
    await listed(/outcome=failed/, () => page.getByRole("radio", { name: "failed" }).check());
    const last = page.getByRole("button", { name: "Retry" }).last();
    const name = await last.getAttribute("data-name");
    await last.focus();
    renameSync(`uploads/failed/${name}`, "taken-away");
    await page.keyboard.press("Enter");
    await see("#message", `Cannot retry ${name}: its file is no longer in failed/`);
    assert(await page.evaluate(() => scrollY > 500));
    assert(await inView("#message"));
  },

  async bundles() {
    await open("Bundles");
    await see("#plugins li", 'step "ocr"waitingneeded by scans');
    await page.waitForFunction(() => scrollY === 0);
    assert.match(await rowOf("plugins", /\bgunzip/).innerText(), /dev\.sluice\.step\.\w+\s+\d+\.\d+\.\d+/);
    await shoot("bundles");
    await open("Now");
  },

  async work() {
    await see('#streams .strip .running[title*="on 127.0.0.1"]');
    await see("#streams li", /access\.log.*MiB of.*\d (s|min) left/);
    await see("#routes .flow", /^access\/.*B\/s →split:lines→enrich→gzip→join.*archive/);
    await see("#workers li", /127\.0\.0\.1.*\d parts?/);
    await page.waitForFunction(() => document.querySelector("#in-line").points.length > 7);
    await page.locator("#message").waitFor({ state: "hidden" });

    const [read, drawn] = await rowOf("streams", "access.log").evaluate((it) => {
      const [, part, whole] = it.textContent.match(/([\d.]+) MiB of ([\d.]+) MiB/);
      return [part / whole, 1 - it.querySelector(".rest").offsetWidth / it.querySelector(".strip").offsetWidth];
    });
    assert(Math.abs(drawn - read) < 0.1, `the strip shows ${drawn} of a stream of which ${read} is read`);

    const working = rowOf("streams", /render.*all read, still working/).first();
    await working.locator(".strip .busy").waitFor();
    assert.equal(await working.locator(".strip .done").count(), 0);

    await see("#routes li", /render.*\d+ queued/);
    await see("#queued li", /scene-\d+render/);
    await see("#queued li", /invoice\.xml.*waits out an outage/);
    await see("#routes li", /notify.*0 failed/);
    await shoot("now");
  },

  async cancel() {
    const [above, target, below] = await rendering();
    const button = page.getByRole("button", { name: `Cancel ${target}`, exact: true });
    const place = await aim(button);
    release(above);
    await see("#streams li", `${above}renderended`);
    assert.deepEqual(await button.boundingBox(), place);
    await page.mouse.down();
    await page.mouse.up();
    await see("#message", `${target} is cancelled.`);
    await see("#streams li", `${target}renderended`);
    assert((await rendering()).includes(below));
    await page.mouse.move(0, 0);
    await rowOf("streams", "ended").first().waitFor({ state: "detached" });
  },

  async focus() {
    await rowOf("streams", /render.*running/).nth(2).waitFor();
    const [above, target] = await rendering();
    const focused = () => page.evaluate(() => document.activeElement.ariaLabel);
    await page.getByRole("button", { name: `Cancel ${above}`, exact: true }).focus();
    while ((await focused()) !== `Cancel ${target}`) await page.keyboard.press("Tab");

    // As a finger would, which gives no warning of its coming, press where a row has just arrived.
    const cancels = asked(/cancel/);
    const pressed = page.getByRole("button", { name: `Cancel ${above}`, exact: true }).evaluate((gone, next) => new Promise((resolve) => {
      new MutationObserver((_, observer) => {
        if (gone.isConnected) return;
        observer.disconnect();
        resolve(document.querySelector(`[data-name="${next}"][data-verb=Cancel]`).dispatchEvent(new MouseEvent("click", { bubbles: true, detail: 1 })));
      }).observe(document.querySelector("#streams"), { childList: true });
    }), target);
    release(above);
    await pressed;
    await see("#message", "The rows have moved, so nothing was done.");
    assert.equal(asked(/cancel/), cancels);

    assert.equal(await focused(), `Cancel ${target}`);
    await page.keyboard.press("Enter");
    await see("#message", `${target} is cancelled.`);
    await see("#streams li", `${target}renderended`);
    assert.equal(await focused(), `Cancelled ${target}`);
    await see("#summary", "2 cancelled");
  },

  async drain() {
    await see("#routes li", /^renderdraining/);
    assert.equal(await rowOf("routes", /^(render|logs)running/).count(), 0);
  },
};

try {
  for await (const scene of createInterface(process.stdin)) {
    const fault = await scenes[scene]().then(() => faults.splice(0).join(), async (error) => `${error.stack}\n${await page.innerText("body")}`);
    console.log(`${scene}: ${fault || "ok"}`);
  }
} finally {
  await browser.close();
}
