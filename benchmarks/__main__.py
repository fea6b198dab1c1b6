"""Runs the benchmarks, and prints one table.

python -m benchmarks [SUITE ...]    every ratio, with one CPU core and then with all (Linux)
python -m benchmarks --device       cases a second on whatever device JAX finds, such as a GPU
"""

import argparse
import os
import subprocess
import sys
import tempfile
import warnings
from importlib import import_module
from pathlib import Path

SUITES = sorted(path.parent.name for path in Path(__file__).parent.glob("*/suite.py"))


def _measure(suite: str, part: str) -> None:
    import jax

    jax.config.update("jax_enable_x64", True)
    for figure in getattr(import_module(f"benchmarks.{suite}.suite"), part, tuple)():
        print(figure.row(), flush=True)


def _device() -> None:
    from benchmarks import harness
    from jaxtunnel.engine import devices
    from peers import cases

    for model in ("roof_seepage", "roof", "face"):
        rate = 1 / harness.sweep_seconds(model, getattr(cases, model)(2**17))
        print(f"{model}: {rate:,.0f} cases a second on {devices.describe()}, in float64")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suites", nargs="*", default=SUITES, help=", ".join(SUITES))
    parser.add_argument("--device", action="store_true")
    parser.add_argument("--part", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    if arguments.device:
        return _device()
    if arguments.part:
        return _measure(arguments.suites[0], arguments.part)
    print("| What | Against | Figure | Detail |\n| --- | --- | --- | --- |", flush=True)
    one_core = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    for suite in arguments.suites:
        with tempfile.TemporaryDirectory() as cache:  # empty, so that a first compile is one
            for part, pinned in (("one_core", one_core), ("all_cores", [])):
                command = [*pinned, sys.executable, "-m", "benchmarks", suite, "--part", part]
                subprocess.run(command, env=os.environ | {"JAXTUNNEL_CACHE": cache}, check=True)
    return None


if __name__ == "__main__":
    main()
