#!/usr/bin/env bash
# Starts a private single-node Slurm on loopback, and checks that --slurm gives the tables of a local run.
set -euo pipefail
WORK=$(mktemp -d)
chmod 755 "$WORK"
cd "$WORK"
finish() {
  [ $? -eq 0 ] || tail -n 20 ./*.log ./*/slurm/*.log || true
  kill $(jobs -p) 2>/dev/null || true
  wait
  rm -rf "$WORK"
}
trap finish EXIT

mkdir state spool
export SLURM_CONF=$WORK/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=ci
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$WORK/munge.socket
StateSaveLocation=$WORK/state
SlurmdSpoolDir=$WORK/spool
SlurmctldPidFile=$WORK/slurmctld.pid
SlurmdPidFile=$WORK/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
PartitionName=other Nodes=node State=UP
CONF

wait_for() {
  for _ in $(seq 240); do
    if eval "$1" >/dev/null 2>&1; then return; fi
    sleep 1
  done
  echo "timed out waiting for: $1" >&2
  return 1
}

head -c 1024 /dev/urandom >munge.key
chmod 600 munge.key
munged --foreground --force --key-file="$WORK/munge.key" --socket="$WORK/munge.socket" --pid-file="$WORK/munge.pid" --seed-file="$WORK/munge.seed" 2>munge.log &
wait_for "test -S munge.socket"
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N node >slurmd.log 2>&1 &
wait_for "sinfo --noheader | grep idle"

# The folder's name would run as code if the job scripts quoted it badly.
check() {
  local name=$1 out="$1 it's \$(false)"
  shift
  amp-fd "$@" --out "$name" --no-plots --quiet >/dev/null
  amp-fd "$@" --out "$out" --no-plots --slurm 3 --sbatch=--time=5 -- --partition=other
  scontrol show jobs --oneliner | grep 'JobName=amp-fd-merge.*TimeLimit=00:05:00.*Partition=other' >/dev/null
  wait_for '[ -z "$(squeue --noheader)" ]'
  local tables
  tables=$(cd "$name" && find . -name '*.csv')
  [ -n "$tables" ]
  for table in $tables; do
    # The last column of trials.csv is seconds.
    local mask=''
    [[ $table != */trials.csv ]] || mask='s/,[^,]*$//'
    cmp <(sed "$mask" "$name/$table") <(sed "$mask" "$out/$table")
  done
}

SMALL=(--solvers ssamp-em,chainamp --set n=128)
check adaptive pt "${SMALL[@]}" --trials 12
check grid pt "${SMALL[@]}" --trials 3 --set search=grid --set kOverM=0.1:0.2:0.9
check paper reproduce "${SMALL[@]}" --trials 3 --only table-3,figure-11
echo "Slurm and local runs agree"
