"""`python -m benchmarks.face.soundness [COUNT [CHECKED]]` solves random faces in wet layers, and checks some."""

import sys

import numpy as np
import xarray as xr

import jaxtunnel as jt
from benchmarks.harness import zipped
from peers import cases, face_marching

_MARCHED = 1000


def _error(ours: xr.Dataset) -> float:
    """Our pressure less that of the same patch and centre by fast marching, under its best cut, in γD."""
    row = {str(name): value.item() for name, value in ours.coords.items()}
    ground, D = face_marching.ground_of(row), row["diameter"]
    top, bottom = 0.5 - ours.patch_top.item() / D, 0.5 - ours.patch_bottom.item() / D
    centre = ours.centre_height.item() / D, ours.centre_setback.item() / D
    cuts = range(max(np.sum(ground.tops >= top - 1e-9), 1))
    theirs = max(face_marching.pressure(ground, face_marching.Block(0, top, bottom, n, *centre), 256) for n in cuts)
    if theirs == face_marching.FAILED:
        return np.nan
    return (ours.collapse_pressure.item() - theirs) / (row["unit_weight_2"] * D)


def main(count: int = 100_000, checked: int = 300) -> None:
    given = cases.face_in_layers(count)
    result = jt.sweep("face", zipped(given))
    ours, ok = result.collapse_pressure.values, result.status.values == jt.Status.OK
    print(f"{np.sum(~ok)} of {count:,} are flagged, and {np.sum(ok & np.isnan(ours))} are NaN with no flag", flush=True)
    sized = np.flatnonzero(ok & (result.patch_bottom > result.patch_top).values)[:_MARCHED]
    errors = np.array([_error(result.isel(case=index)) for index in sized])
    print(f"fast marching refuses {np.isnan(errors).sum()} of {len(sized):,} of our blocks, which touch the tunnel")
    print("on the rest we need more by these shares of γD, at the quantiles 0, 0.01, 0.5, 0.99 and 1:")
    print(np.nanquantile(errors, [0, 0.01, 0.5, 0.99, 1]).round(4), flush=True)
    rows = cases.rows({name: values[:checked] for name, values in given.items()})
    theirs = np.array([face_marching.solve(row, 128, 32, thorough=True).pressure for row in rows])
    more = (theirs - ours[:checked]) / (given["unit_weight_2"] * given["diameter"])[:checked]
    print(f"in {checked} cases its search finds at most {np.nanmax(more):.4f} γD more,", end=" ")
    print(f"and over 0.003 γD less in {np.sum(more < -0.003)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
