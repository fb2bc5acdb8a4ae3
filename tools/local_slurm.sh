#!/usr/bin/env bash
# Runs a command beside a one-node Slurm of its own on 127.0.0.1, for trying --cmd slurm without a cluster.
# It needs Debian's slurmctld, slurmd, slurm-client and munge, and root. It touches nothing outside a temporary folder.
#
# Usage: tools/local_slurm.sh COMMAND...
set -euo pipefail

PATH=$PATH:/usr/sbin
for program in slurmctld slurmd sbatch munged; do
  command -v "$program" >/dev/null || { echo "$0: $program is not installed." >&2; exit 1; }
done

# In namespaces of its own, Slurm can signal no process outside, and none of its processes outlives this script.
# The daemons also check that they run on the host that the configuration names.
if [ "$$ ${1-}" != "1 --inside" ]; then
  home=$(mktemp -d /tmp/slurm.XXXXXX)
  trap 'rm -rf "$home"' EXIT
  unshare --pid --fork --kill-child --mount-proc --uts "$0" --inside "$home" "$@"
  exit
fi
home=$2
shift 2
hostname localhost
mount -t tmpfs none /sys/fs/cgroup  # keeps slurmd away from the control groups of the machine

chmod 755 "$home"
mkdir "$home/state" "$home/spool"

read -r controller_port node_port < <(python3 -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(each.getsockname()[1] for each in sockets))')

export SLURM_CONF=$home/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$home/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=16000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE
CONF
echo CgroupPlugin=cgroup/v1 >"$home/cgroup.conf"  # the one that starts without any

(umask 077 && head -c 1024 /dev/urandom >"$home/munge.key")
munged --foreground --force --key-file "$home/munge.key" --socket "$home/munge.socket" \
  --pid-file "$home/munge.pid" --seed-file "$home/munge.seed" >"$home/munge.log" 2>&1 &
for _ in $(seq 50); do [ -S "$home/munge.socket" ] || sleep 0.1; done
slurmctld -D >"$home/slurmctld.log" 2>&1 &
slurmd -D -N localhost >"$home/slurmd.log" 2>&1 &

for _ in $(seq 60); do
  if [ "$(timeout 5 sinfo --noheader --format=%t 2>/dev/null)" = idle ]; then
    "$@"
    exit
  fi
  sleep 0.5
done
tail "$home"/*.log >&2
echo "$0: Slurm did not start." >&2
exit 1
