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
