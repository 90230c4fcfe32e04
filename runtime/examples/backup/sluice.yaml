# An LCC node's configuration is read each day into a signed, encrypted channel.
#
#   export HUB=127.0.0.1:12021         # a running hub, such as JMRI's
#   export NODE=05.01.01.01.22.00      # one that "sluice lcc nodes --connect $HUB" lists
#   export CHANNEL=$(sluice channel create --node channel --seed-file author.seed)
#   sluice channel rekey $CHANNEL --node channel --seed-file author.seed
#   sluice run sluice.yaml &
#   sluice pipe "iota:$CHANNEL?node=channel&seed-file=author.seed" latest.bin
services:
  openlcb:
    connect: ${HUB:-127.0.0.1:12021}
    node-id: 02.01.0D.00.00.B0
routes:
  backup:
    from: openlcb:${NODE}/FD?every=1d
    to: iota:${CHANNEL}?node=channel&seed-file=author.seed
