#!/usr/bin/env bash
# What the IOTA Streams interop tests run against: the original implementation, built for Node.
set -euo pipefail

command -v node >/dev/null || apt-get install -y -qq --no-install-recommends nodejs npm
npm install --prefix itests/gateway/src/test/js/iota --no-package-lock --no-audit --no-fund --silent
