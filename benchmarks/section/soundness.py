"""`python -m benchmarks.section.soundness [COUNT]` solves random, awkward sections, and says how they fared."""

import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import jaxtunnel as jt
from jaxtunnel import machine
from peers.sections import Case, awkward, roof_pressure

_SHOWN = ("status", "regime", "collapse_pressure", "safe_pressure", "gap")


def _solve(index: int, case: Case) -> list[float]:
    begun = time.perf_counter()
    result = jt.sweep("section", case)
    found = [*(result[name].item() for name in _SHOWN), time.perf_counter() - begun]
    print(index, *(f"{value:.5g}" for value in found), file=sys.stderr, flush=True)
    return found


def main(count: int = 300) -> None:
    warnings.simplefilter("ignore", jt.CautionWarning)
    cases = awkward(count)
    with ThreadPoolExecutor(machine.cores()) as threads:
        status, regime, _, safe, gap, seconds = np.transpose(list(threads.map(_solve, range(count), cases)))
    ok, unstable = status == jt.Status.OK, regime == jt.Regime.UNSTABLE
    roof = np.array([roof_pressure(case) for case in cases])
    print(f"{ok.sum()} of {count} are ok: {np.sum(gap <= 0.02)} reach the gap, {unstable.sum()} are unstable")
    print(f"the widest gap is {np.nanmax(gap):.1%}; {np.sum(np.isnan(safe) & ok & ~unstable)} are NaN with no flag")
    print(f"safe_pressure is below roof's in {np.sum(safe < roof)} of the {np.isfinite(safe + roof).sum()} comparable")
    print(
        "seconds: median {:.1f}, 90th percentile {:.1f}, greatest {:.0f}".format(*np.percentile(seconds, [50, 90, 100]))
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
