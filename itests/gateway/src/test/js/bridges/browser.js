import { execSync } from "node:child_process";
import { chromium } from "playwright-core";

/** The system's Chromium, which can reach loopback alone. */
export const launch = (...args) =>
  chromium.launch({
    executablePath: execSync("command -v chromium", { encoding: "utf8" }).trim(),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-quic", ...args],
  });
