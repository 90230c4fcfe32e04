#!/usr/bin/env bash
# What the hyprstream interop tests run against: libzmq, libsodium and the capnp tool.
set -euo pipefail

apt-get install -y -qq --no-install-recommends python3-zmq python3-nacl capnproto
