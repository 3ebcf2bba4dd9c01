"""Run every benchmark, or the named ones: python -m benchmarks [NAME]..."""

import subprocess
import sys

RUNS = (
    "solvers",
    "leaders",
    "estimates",
    "certify",
    "mutation",
    "lower_bounds",
    "lower_bounds --jobs 2 --seconds 90 --ties",
    "local_search --limit 10 --jobs 2",
    "local_search --limit 10 --jobs 2 --only 6,6 3,3,3,3,3",
    "records",
    "constructions",
    "cluster",
    "fpga",
)

if __name__ == "__main__":
    chosen = [run for run in RUNS if not sys.argv[1:] or run.split()[0] in sys.argv[1:]]
    if not chosen:
        sys.exit(f"choose from: {', '.join(dict.fromkeys(run.split()[0] for run in RUNS))}")
    for run in chosen:
        print(f"## {run}\n", flush=True)
        subprocess.run([sys.executable, "-m", *f"benchmarks.{run}".split()], check=True)
