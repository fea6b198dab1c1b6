"""The time and the memory that `heading` takes with its default budget, and what they buy."""

import json
from collections.abc import Iterator
from pathlib import Path

import psutil

import jaxtunnel as jt
from benchmarks.harness import Figure, duration

_CASES = Path(__file__).parents[2] / "tests" / "data" / "reference" / "heading.json"


def _worker_seconds() -> float:
    return sum(sum(worker.cpu_times()[:2]) for worker in psutil.Process().children())


def one_core() -> Iterator[Figure]:
    for case in json.loads(_CASES.read_text()):
        before, pressure = _worker_seconds(), jt.sweep("heading", case["parameters"]).safe_pressure.item()
        detail = f"{pressure:.2f} against {case['holds_at']} kPa, in {duration(_worker_seconds() - before)} of CPU"
        yield Figure(f"`heading`, {case['name']}", "linear stresses (pressure)", pressure / case["holds_at"], detail)
    statuses = [Path(f"/proc/{worker.pid}/status").read_text() for worker in psutil.Process().children()]
    peak = max(1024 * int(status.partition("VmHWM:")[2].split()[0]) for status in statuses)
    yield Figure("a worker of `heading`", "memory in GB", peak / 1e9, "its peak over those cases")
