#!/usr/bin/env bash
# What the PIMP interop tests run against: Node, Chromium, and Playwright to drive it.
set -euo pipefail

command -v node >/dev/null || apt-get install -y -qq --no-install-recommends nodejs npm
command -v chromium >/dev/null || apt-get install -y -qq --no-install-recommends chromium
npm install --prefix itests/pimp/src/test/js --no-package-lock --no-audit --no-fund --silent
