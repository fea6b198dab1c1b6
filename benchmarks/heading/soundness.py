"""`python -m benchmarks.heading.soundness [COUNT [ELEMENTS]]` sets `heading` beside `face`, on random soil and rock."""

import sys
import warnings

import numpy as np

import jaxtunnel as jt
from benchmarks.harness import zipped
from peers import cases


def main(count: int = 20, elements: int = 350) -> None:
    warnings.simplefilter("ignore", jt.CautionWarning)
    for name, given in (("layers of soil", cases.face_in_layers(count)), ("rock", cases.heading(count))):
        ours, block = jt.sweep("heading", zipped(given) | {"elements": elements}), jt.sweep("face", zipped(given))
        weight = given.get("unit_weight_2", given.get("unit_weight"))
        more = (ours.safe_pressure - block.collapse_pressure).values / (weight * given["diameter"])
        print(more.round(3), file=sys.stderr)
        print(f"{name}: {np.sum(ours.status.values == jt.Status.OK)} of {count} are ok, {np.sum(more < 0)} below face")
        print("excess in γD: least {:.3f}, median {:.3f}, most {:.3f}".format(*np.nanpercentile(more, [0, 50, 100])))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
