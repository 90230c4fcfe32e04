# Tokens from hyprstream reach a browser over PIMP, and a signed copy is kept in a channel.
#
#   export PIMP_TOKEN=$(openssl rand -hex 32) JOB=$(uuidgen 2>/dev/null || cat /proc/sys/kernel/random/uuid)
#   export CHANNEL=$(sluice channel create --node channel --seed-file author.seed)
#   sluice channel rekey $CHANNEL --node channel --seed-file author.seed
#   sluice run sluice.yaml &
#   echo hello | sluice pipe - label,name=$JOB hyprstream://127.0.0.1:5555/chat
#   sluice pipe "iota:$CHANNEL?node=channel&seed-file=author.seed" -
#
# For the browser, trust the home's keys/ca.pem, serve page.html alone on 127.0.0.1:8000, and open
#   http://127.0.0.1:8000/page.html#JOB
services:
  hyprstream:
    publishers: tcp://${PUBLISHERS:-127.0.0.1:5555}
    subscribers: tcp://${SUBSCRIBERS:-127.0.0.1:5556}
  pimp:
    listen: ${PIMP:-127.0.0.1:8443}
    token: ${PIMP_TOKEN}
    cors-origins: ["http://127.0.0.1:8000"]
routes:
  chat:
    from: hyprstream:chat
    to:
      # A stream whose name is a UUID becomes the job of that id.
      - pimp:chat?type=text/plain;charset=utf-8
      - iota:${CHANNEL}?node=channel&seed-file=author.seed
