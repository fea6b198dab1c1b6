"""`python -m benchmarks.face.soundness [COUNT [CHECKED]]` solves random faces in wet layers, and checks some."""

import sys

import numpy as np

import jaxtunnel as jt
from benchmarks.harness import zipped
from peers import cases, face_marching


def main(count: int = 100_000, checked: int = 300) -> None:
    given = cases.face_in_layers(count)
    result = jt.sweep("face", zipped(given))
    ours, ok = result.collapse_pressure.values, result.status.values == jt.Status.OK
    print(f"{np.sum(~ok)} of {count:,} are flagged, and {np.sum(ok & np.isnan(ours))} are NaN with no flag", flush=True)
    rows = cases.rows({name: values[:checked] for name, values in given.items()})
    theirs = np.array([face_marching.solve(row, 128, 32, thorough=True).pressure for row in rows])
    more = (theirs - ours[:checked]) / (given["unit_weight_2"] * given["diameter"])[:checked]
    print(f"fast marching differs by a median of {np.nanmedian(abs(more)):.5f} γD on {checked} cases")
    print(f"it finds at most {np.nanmax(more):.4f} γD more, and over 0.003 γD less in {np.sum(more < -0.003)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
