# yaml-language-server: $schema=sluice.schema.json
# A Sluice gateway. "sluice check FILE" validates this file and "sluice run FILE" runs it.
# Save it while it runs and it is applied whole or not at all, without cutting off a stream.
# Paths start from this file's folder. "${NAME}" is an environment variable.
version: 1

# Listeners. Routes reach them as SCHEME:NAME.
services:
#  pipestream:
#    listen: "127.0.0.1:7443"

routes:
  # Drop a file into inbox/. It arrives in out/ compressed, and then moves to inbox/done/.
  # If it fails, it moves to inbox/failed/ with the reason beside it.
  compress:
    from: inbox/
    steps: ["split:lines,size=1MiB", "gzip", "join"]
    # workers: ["127.0.0.1:7444"]   # each started with "sluice worker"
    # retries: 2
    to: out/                        # or several: [out/, archive/]

#  # Takes what "sluice pipe FILE pipestream://127.0.0.1:7443/uploads" sends.
#  uploads:
#    from: pipestream:uploads
#    to: received/
