"""Run every benchmark, each in a process of its own."""

import subprocess
import sys

for name in (
    "accuracy",
    "impact",
    "resistance",
    "convoy",
    "diffraction",
    "planing",
    "hulls",
    "explorers",
    "reports",
):
    print(f"\n{name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
