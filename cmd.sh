# shellcheck shell=bash disable=SC2034
# Where jobs run, unless --cmd and --nj say otherwise.

cmd=local  # "local" for this machine, or "slurm", with the limits in conf/slurm.conf
nj=        # jobs at once; empty means one for each core of this machine
