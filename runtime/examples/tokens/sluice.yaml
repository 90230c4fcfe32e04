# Answers of a model server that go on when the page reloads. Try it with a chat page:
#
#   node chat.mjs
#
# Or run this file alone, and point an OpenAI client at http://127.0.0.1:8443/run/chat,
# with PIMP_TOKEN as its API key. For a server that needs a key, add ,token-env=NAME to the step.
services:
  pimp:
    listen: ${GATEWAY:-127.0.0.1:8443}
    token: ${PIMP_TOKEN}
    tls: false
    cors-origins: ["http://${SITE:-127.0.0.1:8080}"]
routes:
  chat:
    from: pimp:chat
    steps: ["http:${UPSTREAM:-http://127.0.0.1:8000/v1},append-path,end=auto"]
    to: pimp:reply
