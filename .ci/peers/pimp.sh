#!/usr/bin/env bash
# What the PIMP interop tests run against: Node, nginx, Redis, Chromium with Playwright to drive it, and
# the client packages.
set -euo pipefail

command -v node >/dev/null || apt-get install -y -qq --no-install-recommends nodejs npm
command -v chromium >/dev/null || apt-get install -y -qq --no-install-recommends chromium
command -v nginx >/dev/null || apt-get install -y -qq --no-install-recommends nginx-light
command -v redis-server >/dev/null || apt-get install -y -qq --no-install-recommends redis-server
npm install --prefix itests/gateway/src/test/js/pimp --no-package-lock --no-audit --no-fund --silent
