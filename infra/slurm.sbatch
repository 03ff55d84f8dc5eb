#!/usr/bin/env bash
# Usage, with distmorph on the PATH of every node: sbatch infra/slurm.sbatch CONFIG OUT
# Five minutes before the time limit the run checkpoints, and the job queues itself again.
#SBATCH --job-name=distmorph
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
config=${1:?give a config file}
out=${2:?give a run directory}

# The batch script runs on the first node, which is the head.
mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
port=$((20000 + SLURM_JOB_ID % 10000))
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9/

# Without this file in its home, a head node asks cloud metadata services who it is.
ray_home=$(mktemp -d)
PYTHONUSERBASE=$(python -c "import site; print(site.getuserbase())") # for pip install --user
export PYTHONUSERBASE
echo '{}' >"$ray_home/ray_bootstrap_config.yaml"
steps=()
trap 'kill "${steps[@]}" 2>/dev/null || true; rm -rf "$ray_home"' EXIT

step=(srun --nodes=1 --ntasks=1 --cpus-per-task="$SLURM_CPUS_PER_TASK" --overlap)
# Ray reads only a container's memory limit, and would size itself by the whole node's memory.
bytes=$((${SLURM_MEM_PER_NODE:-$((SLURM_MEM_PER_CPU * SLURM_CPUS_PER_TASK))} * 1024 * 1024))
ray=(ray start --block --num-cpus "$SLURM_CPUS_PER_TASK"
  --memory $((bytes * 7 / 10)) --object-store-memory $((bytes * 2 / 10)))
"${step[@]}" --nodelist="${nodes[0]}" env HOME="$ray_home" \
  "${ray[@]}" --head --port "$port" --include-dashboard=false &
steps+=($!)
for node in "${nodes[@]:1}"; do
  "${step[@]}" --nodelist="$node" "${ray[@]}" --address "${nodes[0]}:$port" &
  steps+=($!)
done

export RAY_ADDRESS=${nodes[0]}:$port
timeout 300 python - "${#nodes[@]}" <<'PYTHON'
import sys, time, ray

ray.init(address="auto")
while sum(node["Alive"] for node in ray.nodes()) < int(sys.argv[1]):
    time.sleep(1)
PYTHON

distmorph run "$config" --out "$out" --ray-address "$RAY_ADDRESS" &
driver=$!
out_of_time=
trap 'out_of_time=yes; kill -TERM "$driver"' USR1

status=0
wait "$driver" || status=$?
if [[ $out_of_time ]]; then
  # The signal ended that wait, not the driver, which is still writing its checkpoint.
  status=0
  wait "$driver" || status=$?
  [[ $status == 0 ]] || scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
