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

home=$(mktemp -d /tmp/slurm.XXXXXX)
daemons=()
# shellcheck disable=SC2317,SC2329  # the trap calls it
stop() {
  [ -n "${SLURM_CONF-}" ] && [ "$SLURM_CONF" = "$home/slurm.conf" ] || return 0  # never touch a real cluster
  timeout 5 scancel --user "$(id -un)" 2>/dev/null || true
  # A job that is still ending needs the daemons, and would wait for them for ever.
  for _ in $(seq 40); do
    [ -n "$(timeout 2 squeue --noheader 2>/dev/null)" ] || break
    sleep 0.5
  done
  [ ${#daemons[@]} -eq 0 ] || kill -KILL "${daemons[@]}" 2>/dev/null || true
  wait 2>/dev/null
  rm -rf "$home"
}
trap stop EXIT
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

(umask 077 && head -c 1024 /dev/urandom >"$home/munge.key")
munged --foreground --force --key-file "$home/munge.key" --socket "$home/munge.socket" \
  --pid-file "$home/munge.pid" --seed-file "$home/munge.seed" >"$home/munge.log" 2>&1 &
daemons+=($!)
for _ in $(seq 50); do [ -S "$home/munge.socket" ] || sleep 0.1; done
# The daemons check that they run on the host that the configuration names, so they get one called localhost.
for daemon in "slurmctld -D" "slurmd -D -N localhost"; do
  unshare --uts sh -c "hostname localhost && exec $daemon" >"$home/${daemon%% *}.log" 2>&1 &
  daemons+=($!)
done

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
