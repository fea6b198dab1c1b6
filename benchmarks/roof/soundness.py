"""`python -m benchmarks.roof.soundness [COUNT [CHECKED]]` solves random roofs in layered ground, and checks some."""

import sys

import numpy as np

import jaxtunnel as jt
from benchmarks.harness import zipped
from peers import cases, straight_sides


def _solved(what: str, given: cases.Cases, symmetry: str) -> np.ndarray:
    result = jt.sweep("roof", zipped(given) | {"symmetry": symmetry})
    found, ok = result.collapse_pressure.values, result.status.values == jt.Status.OK
    unflagged = np.sum(ok & np.isnan(found))
    print(f"{symmetry}, {what}: {np.sum(~ok)} of {len(ok):,} are flagged, and {unflagged} are NaN with no flag")
    return found


def main(count: int = 100_000, checked: int = 300) -> None:
    curved, logs = cases.roof(count), cases.roof_in_logs(count, weak=0.4)
    crossing = curved | {"thickness_1": curved["cover"] + curved["rise"] * np.linspace(0, 1, count)}
    for k, symmetry in enumerate(["plane", "axisymmetric"]):
        _solved("soil over rock", curved, symmetry)
        _solved("their interface across the roof", crossing, symmetry)
        ours = _solved("straight envelopes and clay", logs, symmetry)[:checked]
        rows = cases.rows({name: values[:checked] for name, values in logs.items()})
        theirs = np.array([straight_sides.best_pressure(row, k) for row in rows])
        more = (theirs - ours) / (0.02 + 0.002 * abs(theirs))
        print(f"of {checked}, straight sides need 0.2% more in {np.sum(more > 1)}, and less in {np.sum(more < -1)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
