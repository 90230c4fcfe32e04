# PDFs that are dropped into pdfs/ are read on a worker, and their pages become searchable.
#
#   sluice worker --listen 127.0.0.1:7444 &
#   sluice run sluice.yaml &
#   cp manual.pdf pdfs/
#   sluice search index some words
routes:
  pdfs:
    from: pdfs/
    steps: ["split:pages", text]
    workers: ["${WORKER:-127.0.0.1:7444}"]
    timeout: 1m
    to: index:index
