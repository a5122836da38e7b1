#!/usr/bin/env bash
# Starts a private single-node Slurm on loopback, and checks --slurm against it.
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
AuthInfo=socket=$WORK/munge.socket,cred_expire=10
StateSaveLocation=$WORK/state
SlurmdSpoolDir=$WORK/spool
SlurmctldPidFile=$WORK/slurmctld.pid
SlurmdPidFile=$WORK/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
MaxArraySize=5
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=2 RealMemory=4000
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

drain() { wait_for '[ -z "$(squeue --noheader)" ]'; }

untimed() { awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "seconds") timed = i } timed { $timed = "" } 1' "$1"; }

same_tables() {
  local tables
  tables=$(cd "$1" && find . -name '*.csv')
  [ -n "$tables" ]
  for table in $tables; do cmp <(untimed "$1/$table") <(untimed "$2/$table"); done
}

# The folder's name would run as code if the job scripts quoted it badly.
check() {
  local name=$1 out="$1 it's \$(false)"
  shift
  amp-fd "$@" --out "$name" --no-plots --quiet >/dev/null
  amp-fd "$@" --out "$out" --no-plots --slurm 3 --sbatch=--time=5 -- --partition=other
  scontrol show jobs --oneliner | grep 'JobName=amp-fd-merge.*TimeLimit=00:05:00.*Partition=other' >/dev/null
  drain
  same_tables "$name" "$out"
}

SMALL=(--solvers ssamp-em,chainamp --set n=128)
check adaptive pt "${SMALL[@]}" --trials 12
check grid pt "${SMALL[@]}" --trials 3 --set search=grid --set kOverM=0.1:0.2:0.9
check paper reproduce "${SMALL[@]}" --trials 3 --only table-3,figure-11

echo "an Octave plug-in in the current folder, and a Python one with a helper in a sibling folder"
mkdir solvers lib
printf '%s\n' 'function mine(H, y, report)' "report(H' * y / 2);" end >mine.m
echo 'gain = 0.25' >lib/helper.py
cat >solvers/sibling.py <<'PYTHON'
import os, sys
sys.path.insert(0, os.path.join(os.path.dirname(__file__), "..", "lib"))
import helper
def solve(H, y, report): return helper.gain * H.T @ y
PYTHON
PLUGGED=(nmse --plugin mine.m --plugin solvers/sibling.py --solvers mine,sibling --set n=64 --trials 2)
check plugged "${PLUGGED[@]}"

echo "and the same when they are edited after the submission"
amp-fd "${PLUGGED[@]}" --out edited --no-plots --slurm 2 -- --hold
echo 'half typed(' | tee mine.m >lib/helper.py
scontrol release "$(squeue --noheader --format=%F | sort -u | paste -sd,)"
drain
same_tables plugged edited

# Sets ARRAY, MERGE and SHARDS.
submit() {
  amp-fd pt --no-plots --json "$@" >submitted.json
  read -r ARRAY MERGE SHARDS < <(node -p 'Object.values(require("./submitted.json").slurm).join(" ")')
}
shows() { scontrol show job --oneliner "$1" | grep -E "$2" >/dev/null; }
ADAPTIVE=("${SMALL[@]}" --trials 12)

echo "more shards than MaxArraySize; a throttle; memory; a second submission"
submit "${ADAPTIVE[@]}" --out queued --slurm 50 -- --array=1-50%2 --hold
[ "$SHARDS" = 4 ]
shows "$ARRAY" 'ArrayTaskId=1-4%2 .*MinMemoryNode=3[0-9]{2}M'
if shows "$MERGE" ArrayTaskId; then exit 1; fi
if amp-fd pt "${ADAPTIVE[@]}" --out ./queued --slurm 2 --overwrite 2>refusal.txt; then exit 1; fi
grep -E "scancel ($ARRAY $MERGE|$MERGE $ARRAY)$" refusal.txt

echo "another number of shards reuses what is finished"
scontrol release "${ARRAY}_1"
wait_for "grep 'is done' queued/slurm/shard-1.log"
finished=$(grep -c '^{"key"' queued/shards/1-of-4/journal.jsonl)
scancel "$ARRAY" "$MERGE"
drain
submit "${ADAPTIVE[@]}" --out queued --slurm 1 -- --mem-per-cpu=1000 --wait
grep "reused $finished finished" queued/slurm/shard-1.log
same_tables adaptive queued

echo "a requeued shard resumes, even after --overwrite; --exclusive uses the node"
submit --solvers ssamp-em --set mOverN=0.5 --set search=grid --set kOverM=0.9 --trials 400 --out queued --overwrite --slurm 3 -- --exclusive
[ "$SHARDS" = 1 ]
wait_for '[ "$(wc -l <queued/shards/1-of-1/journal.jsonl)" -gt 3 ]'
pgrep -f -- "$WORK/queued.* --jobs 2$" >/dev/null
scontrol requeue "${ARRAY}_1"
wait_for "shows ${ARRAY}_1 JobState=PENDING"
scontrol update "JobId=${ARRAY}_1" StartTime=now
drain
grep -A99 interrupted queued/slurm/shard-1.log | grep reused
[ "$(grep -c '^{"key"' queued/journal.jsonl)" = 400 ]
echo "Slurm and local runs agree"
