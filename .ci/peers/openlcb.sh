#!/usr/bin/env bash
# What the OpenLCB interop tests need beyond Maven: Python, which makes their pseudo-terminals.
set -euo pipefail

command -v python3 >/dev/null || apt-get install -y -qq --no-install-recommends python3
