#!/usr/bin/env bash
# OpenSSH and Slurm, which the tests start in network namespaces of their own.
set -euo pipefail

apt-get install -y -qq --no-install-recommends openssh-server openssh-client slurmctld slurmd slurm-client munge iproute2 nftables python3
