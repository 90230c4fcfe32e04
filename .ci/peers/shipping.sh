#!/usr/bin/env bash
# The tests of the release run Maven offline, so this fetches the plug-ins that only they use.
set -euo pipefail

command -v unzip >/dev/null || apt-get install -y -qq --no-install-recommends unzip
[ -n "${JAVA25_HOME:-}" ] || compgen -G '/usr/lib/jvm/*-25-*' >/dev/null ||
  { echo "the tests need a JDK 25: put it under /usr/lib/jvm, or set JAVA25_HOME" >&2; exit 1; }

mvn -B -q -N -Prelease dependency:resolve-plugins org.apache.maven.plugins:maven-archetype-plugin:3.4.1:help \
  org.apache.maven.plugins:maven-failsafe-plugin:3.6.1:help
