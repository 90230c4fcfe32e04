#!/usr/bin/env bash
# The Redis server that the tests start on loopback. The other servers come from Maven Central.
set -euo pipefail

command -v redis-server >/dev/null || apt-get install -y -qq --no-install-recommends redis-server
command -v curl >/dev/null || apt-get install -y -qq --no-install-recommends curl
