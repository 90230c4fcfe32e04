// Opens the example's page and prints what it shows: node tokens.js PAGE GATEWAY JOB
import { readFileSync } from "node:fs";
import { launch } from "./browser.js";

const [file, gateway, job] = process.argv.slice(2);
const browser = await launch("--disable-features=LocalNetworkAccessChecks");
try {
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  const body = readFileSync(file, "utf8").replace("127.0.0.1:8443", gateway);
  await page.route("http://127.0.0.1:8000/**", (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto(`http://127.0.0.1:8000/page.html#${job}`);
  await page.waitForFunction(() => document.title === "Complete");
  process.stdout.write(await page.textContent("#text"));
} finally {
  await browser.close();
}
