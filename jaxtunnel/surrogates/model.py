"""A fit as a model like any other."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from jaxtunnel import catalogue
from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Output, Requirement
from jaxtunnel.core.model import Model
from jaxtunnel.core.original import Original
from jaxtunnel.storage.cube import Variable
from jaxtunnel.surrogates.record import Box, Fit, Record, amount

_BATCH = 256
_MOST_CAUTIONS = 24  # since a run has 31 bits for its notes
_FLOAT32_SHARE = 0.5  # of a fit's own error, beyond which the rounding of float32 is warned of


class Surrogate(Model):
    """A fit of a model's outputs over ranges of its parameters, which `surrogate` and `load_surrogate` return.

    It is a pure JAX function, and a model like any other. `error` holds each output's rms and largest error, on solves
    that the fit did not see. `solves` is the Dataset that its file holds, and `ranges` says where it has values.
    """

    def __init__(self, solves: xr.Dataset, model: Any = None, checks: int | None = None) -> None:
        record, name = Record.read(solves), solves.attrs["model"]
        self.solves, self.ranges, self.error, box = solves, record.box.ranges, _error(record), record.box
        if model is None and solves.attrs["surrogate_of_built_in"] and name in catalogue.names():
            model = name
        requirements = [Requirement(f"the case must lie in the surrogate's ranges: {box}", partial(_inside, box))]
        if flagged := int(record.holes.empty.sum()):
            text = f"the case must not lie near any of the surrogate's {flagged:,} solves that gave no value"
            requirements.append(Requirement(text, lambda case: ~record.holes.contain(box.shares(case.values))))
        remarks = remarks_on(record)
        cautions = [Caution(text, lambda *_: True) for text in [solves.attrs.get("original_cautions")] if text]
        for group in np.array_split(list(remarks), min(len(remarks), _MOST_CAUTIONS)) if remarks else ():
            cautions.append(
                Caution("\n".join(remarks[output] for output in group), partial(_any_wanted, group.tolist()))
            )
        rounded = [fit.kriging.float32_error > _FLOAT32_SHARE * record.errors(n)[0] for n, fit in record.fits.items()]
        super().__init__(
            _mechanism(name, partial(_values, record)),
            parameters=box.parameters,
            outputs=[_fitted(fit.output, name) for fit in record.fits.values()],
            requirements=requirements,
            cautions=cautions,
            has_regime=False,
            needs_float64=any(rounded),
            batch_size=_BATCH,
        )
        self.original = Original(model, record.fixed, _attributes(record), checks)

    def __reduce__(self) -> tuple[Any, ...]:
        return Surrogate, (self.solves,)


def unfitted(name: str, box: Box, outputs: Sequence[Output]) -> Model:
    """A model that is declared as the surrogate will be, so that a study can be checked before any solve."""

    def values(case: Case) -> dict[str, Array]:
        return {output.name: jnp.asarray(jnp.nan * sum(case.values.values())) for output in outputs}

    return Model(_mechanism(name, values), parameters=box.parameters, outputs=outputs, has_regime=False)


def remarks_on(record: Record) -> dict[str, str]:
    """What a user of each output must be told, for those of which there is anything to tell."""
    remarks: dict[str, str] = {}
    for name, fit in record.fits.items():
        (rms, largest), unit, parts = record.errors(name), fit.output.unit, []
        if fit.fault:
            spread = np.std(record.solves[name].values[~fit.holes.empty])
            parts.append(
                f"The surrogate fits {name} poorly: its error is {amount(rms, unit)} rms and up to "
                f"{amount(largest, unit)}, beside a standard deviation of {amount(spread, unit)}. {fit.fault}"
            )
        if missing := int((fit.holes.empty & ~record.holes.empty).sum()):
            parts.append(f"{name} does not exist in {missing:,} of the surrogate's solves, and is NaN near them.")
        remarks |= {name: " ".join(parts)} if parts else {}
    return remarks


def _mechanism(name: str, values: Callable[[Case], dict[str, Array]]) -> Callable[[Case], dict[str, Array]]:
    def mechanism(case: Case) -> dict[str, Array]:
        return values(case)

    mechanism.__name__ = f"{name}_surrogate" if name.isidentifier() else "surrogate"
    mechanism.__doc__ = f"A fit of {name}, which may err on either side of it. A surrogate of a bound is no bound."
    return mechanism


def _values(record: Record, case: Case) -> dict[str, Array]:
    x = record.box.shares(case.values)

    def value(fit: Fit) -> Array:
        has_own_holes = (fit.holes.empty != record.holes.empty).any()
        return jnp.where(has_own_holes and fit.holes.contain(x), jnp.nan, fit.kriging(x))

    return {name: value(fit) for name, fit in record.fits.items() if case.wants(name)}


def _inside(box: Box, case: Case) -> Array:
    sides = [(case.values[name] >= low) & (case.values[name] <= high) for name, (low, high) in box.ranges.items()]
    return reduce(jnp.logical_and, sides)


def _any_wanted(outputs: Sequence[str], _: Case, results: Any) -> bool:
    return any(name in results for name in outputs)


def _fitted(output: Output, model: str) -> Output:
    return replace(output, meaning=f"Fit, and no bound, of {model}'s {output.name}")


def _error(record: Record) -> xr.Dataset:
    variables = {
        name: (
            "statistic",
            list(record.errors(name)),
            Variable.of(fit.output.unit, f"Error of the fit of {name}").attrs,
        )
        for name, fit in record.fits.items()
    }
    counts = {"solves": record.solves.sizes["sample"], "flagged_solves": int(record.holes.empty.sum())}
    return xr.Dataset(variables, {"statistic": ["rms", "largest"]}, counts)


def _attributes(record: Record) -> dict[str, Any]:
    """What every result of the surrogate says of it."""
    name, count, flagged = record.solves.attrs["model"], record.solves.sizes["sample"], int(record.holes.empty.sum())
    fixed = "; ".join(f"{key} = {v['formula'] if isinstance(v, dict) else v}" for key, v in record.fixed.items())
    attributes: dict[str, Any] = {
        "surrogate": f"a fit of {name} to {count - flagged:,} solves, with {flagged:,} flagged ones left out. "
        "A surrogate of a bound is no bound: it may err on either side.",
        "surrogate_of": name,
        "surrogate_ranges": str(record.box),
        "surrogate_parameters": "; ".join(filter(None, [fixed, record.solves.attrs.get("defaults")])),
    }
    lines = []
    for output, fit in record.fits.items():
        rms, largest = record.errors(output)
        lines.append(f"{output} {amount(rms, fit.output.unit)} rms, {amount(largest, fit.output.unit)} at most")
        attributes |= {f"surrogate_rms_error_{output}": rms, f"surrogate_largest_error_{output}": largest}
    return attributes | {"surrogate_error": "; ".join(lines)}
