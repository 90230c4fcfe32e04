#!/usr/bin/env bash
# The console's page is tested in the same browser as PIMP's consumer.
set -euo pipefail

bash .ci/peers/pimp.sh
npm install --prefix itests/gateway/src/test/js/bridges --no-package-lock --no-audit --no-fund --silent
