// Uses the example's chat page in Chromium: asks, reloads, and prints the answer. Then stops one.
//   chat.js SITE

import { launch } from "./browser.js";

const browser = await launch();
try {
  const page = await browser.newPage();
  const shows = (id, hasText) => page.locator(id, { hasText }).waitFor();
  const ask = async (question) => {
    await page.fill("#question", question);
    await page.getByText("Ask").click();
    await shows("#answer", question.slice(0, 5));
  };
  await page.goto(`http://${process.argv[2]}/`);
  await ask("hello");
  await page.reload();
  await shows("#state", "Done");
  process.stdout.write(await page.textContent("#answer"));
  await ask("on and ".repeat(100));
  await page.getByText("Stop").click();
  await shows("#state", "Stopped");
} finally {
  await browser.close();
}
