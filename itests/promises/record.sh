#!/usr/bin/env bash
# Records what a release promises into releases/COMMIT: its exported packages, one of each thing
# that it stores, and jobs that it left half done. Give it a clean checkout of the release.
# It needs zip, faketime and redis-server.
set -euo pipefail

checkout=$(cd "${1:?usage: record.sh CHECKOUT}" && pwd)
release=$(cd "$(dirname "$0")" && pwd)/releases/$(git -C "$checkout" rev-parse --short=7 HEAD)
sluice=$checkout/sluice
mkdir -p "$release/exports" "$release/stored"
trap 'kill $(jobs -p) 2>/dev/null || true' EXIT

(cd "$checkout" && mvn -B -q -Dquick -Dmaven.test.skip -am package \
  -pl runtime,bundles/testkit,bundles/transport/quic-incubator)

# Each bundle's manifest, and the classes of the packages that it exports.
for manifest in $(find "$checkout/bundles" -path '*/target/classes/META-INF/MANIFEST.MF'); do
  headers=$(tr -d '\r' <"$manifest" | sed -z 's/\n //g')
  name=$(sed -n 's/^Bundle-SymbolicName: //p' <<<"$headers")
  packages=$(sed -n 's/^Export-Package: //p' <<<"$headers" | sed 's/"[^"]*"//g; s/;[^,]*//g' | tr ., '/ ')
  [ -n "$packages" ] || continue
  (cd "${manifest%/META-INF/*}" &&
    zip -qX "$release/exports/$name.jar" META-INF/MANIFEST.MF $(printf '%s/*.class ' $packages))
done

cd "$release/stored"
export SLUICE_HOME=$PWD/home PIMP_TOKEN=a-token-that-is-only-for-tests
export WORKER=127.0.0.1:27443 PIMP=127.0.0.1:28443 IOTA=127.0.0.1:24265
cat >gateway.yaml <<'YAML'
services:
  pipestream:
    listen: "${WORKER}"
    store: "${STORE}"
    worker: true
    steps: {check: "if test -e approved; then cat; else grep -v b; fi"}
    claim-expiry: 36500d
  pimp: {listen: "${PIMP}", token: "${PIMP_TOKEN}", store: "${STORE}"}
  iota: {listen: "${IOTA}", store: "${STORE}"}
routes:
  shout: {from: inbox/, steps: ["split:lines", "exec:tr a-z A-Z", "join"], to: shouted/}
YAML
mkdir -p inbox

# Runs a command while the gateway is up.
with_gateway() {
  "$sluice" run gateway.yaml 2>gateway.log &
  local gateway=$!
  until grep -qs 'gateway ready' gateway.log; do
    kill -0 $gateway
    sleep 0.2
  done
  "$@"
  kill $gateway && wait $gateway || true
  rm gateway.log
}

claim_and_channel() {
  local node=(--node "http://$IOTA" --seed-file "$1.seed")
  printf 'a\nb\nc\n' | "$sluice" pipe - split:lines,size=1 check join - \
    --policy lenient --defer --workers $WORKER || [ $? = 3 ]
  "$sluice" channel create "${node[@]}" >"$1.channel"
  "$sluice" channel publish "$(cat "$1.channel")" --public "kept by a node" "${node[@]}"
}

job() {
  printf 'a finished job' | "$sluice" pipe - "pimp://$PIMP/6f1f0c1e-5a4b-4c3d-8e2f-0a1b2c3d4e5f"
}

# A job lives for a week at most, so it is written nine years ahead, while the keys are still valid.
fill() {
  export STORE=$2
  with_gateway claim_and_channel "$1"
  LD_PRELOAD=$(faketime now printenv LD_PRELOAD) FAKETIME=+9y FAKETIME_DONT_FAKE_MONOTONIC=1 \
    FAKETIME_FORCE_MONOTONIC_FIX=0 with_gateway job
}
fill sqlite sqlite:
redis-server --bind 127.0.0.1 --port 26379 --save '3600 1' --dbfilename redis.rdb >/dev/null &
redis=$!
fill redis redis://127.0.0.1:26379
kill $redis && wait $redis

# Channels in a folder, with each writer's state, and a reader's bookmark after the first stream.
for mode in multi-branch single-branch; do
  author=(--node messages --seed-file $mode.seed) alice=(--node messages --seed-file alice.seed)
  channel=$("$sluice" channel create --mode $mode "${author[@]}" | tee $mode.channel)
  "$sluice" channel accept "$channel" "$("$sluice" channel subscribe "$channel" "${alice[@]}")" \
    --psk-file shared.psk "${author[@]}"
  printf first | "$sluice" pipe - "iota:$channel?node=messages&seed-file=$mode.seed"
  "$sluice" pipe "iota:$channel?node=messages&seed-file=alice.seed&bookmark=$mode.bookmark" -
  "$sluice" channel publish "$channel" --masked second "${alice[@]}"
done

mkdir documents
echo 'The lock keeper opens the sluice at dawn.' >documents/lock.txt
echo 'Crème brûlée is served at the mill.' >documents/menu.txt
"$sluice" pipe documents/ index:index

rm -rf documents
find home -mindepth 1 -maxdepth 1 ! -name keys ! -name data -exec rm -r {} +
find home/data -mindepth 1 -maxdepth 1 ! -name 'store.db*' ! -name iota -exec rm -r {} +
find . -name '*.lock' -delete

# Kills a resumable job while its sixth part hangs, and keeps its folder beside an unbroken run's output.
half_done() (
  name=$1 source=$2 split=$3 sink=${4##* } join=${4% *}
  [ "$join" != "$sink" ] || join=
  work='exec:echo $SLUICE_PART >>ran; while [ $SLUICE_PART = 6 -a -e hold ]; do sleep 0.05; done; tr a-z A-Z'
  scratch=$(mktemp -d)
  cd "$scratch"
  export SLUICE_HOME=$scratch/home
  cat >"$source"
  "$sluice" pipe "$source" "$split" "$work" $join "${sink/out/expected}"
  rm ran
  touch hold
  printf '%s\n' pipe "$source" "$split" "$work" $join "$sink" --resume >arguments
  mapfile -t arguments <arguments
  "$sluice" "${arguments[@]}" &
  until grep -qsx 6 ran; do
    kill -0 $!
    sleep 0.2
  done
  sleep 3 # The journal is saved each second.
  kill -9 $! && wait $! || true
  rm hold
  sleep 1
  rm ran
  find home -mindepth 1 -maxdepth 2 ! -path home/data ! -path home/data/journals -prune -exec rm -r {} +
  mkdir -p "$release/half-done"
  mv "$scratch" "$release/half-done/$name"
)
if [[ $("$sluice" pipe --help) = *--resume* ]]; then
  seq -f 'line %g' 100 | half_done joined in.txt split:lines,lines=10 'join out'
  { echo id,note && printf '%s,"two\nlines"\n' {1..100}; } | half_done csv in.csv split:csv,rows=10 'join:csv out'
  seq -f 'line %g' 100 | half_done unjoined in.txt split:lines,lines=10 out/
fi
