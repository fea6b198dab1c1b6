"""Sensitivity from exact derivatives: averaged over the distributions, or local."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from jaxtunnel.analysis import common, constancy
from jaxtunnel.analysis.sobol import LEFT_OUT
from jaxtunnel.core.flags import Status
from jaxtunnel.core.model import Choices
from jaxtunnel.engine.job import Job, Run
from jaxtunnel.problem import sampling
from jaxtunnel.problem.keys import NOTES, SEED, Row
from jaxtunnel.problem.problem import Problem
from jaxtunnel.storage.cube import Variable

_MEAN_NODES = 48
_SURE = 3  # standard errors, by which a bound must be passed to count as broken


def _slopes(problem: Problem, of: str, names: list[str], row: Row, choices: Choices) -> tuple[Array, Row]:
    """The output's total derivatives in these parameters, whose values the row holds, and the results."""

    def nudged(nudges: Array) -> tuple[Array, Row]:
        results = problem.evaluate(problem.resolve(row, None, dict(zip(names, nudges, strict=True))), choices, [of])
        return results[of], results

    return problem.jacobian(nudged)(jnp.zeros(len(names)))


def plan_dgsm(problem: Problem, of: str, samples: int, seed: int, confidence: float, **tuning: Any) -> Job:
    """By Poincaré's inequality in the standard normal z, ST is at most the mean of (∂f/∂z)² over the variance.

    That holds only for an output with no jumps, which no derivative sees. So each sample also changes one parameter
    alone, which gives a rough ST to check the bound against.
    """
    names, bits = list(problem.random), sampling.sobol_bits(samples)

    def summands(row: Row, number: Array, choices: Choices) -> Row:
        def at(z: Array) -> tuple[Array, Array, Array, Array]:
            values, rates = jax.jvp(lambda z: problem.resolve(row, z), (z,), (jnp.ones_like(z),))
            slopes, results = _slopes(problem, of, names, row | {name: values[name] for name in names}, choices)
            in_normals = slopes * jnp.stack([rates[name] for name in names])
            return common.output_or_nan(results, of), slopes, in_normals, results[NOTES]

        one, other = sampling.sobol(row[SEED], number, 2 * len(names), bits).reshape(2, -1)
        changed = jnp.arange(len(names)) == sampling.words(row[SEED], 2, number, 1)[0][0] % len(names)
        outputs, *both_slopes, notes = jax.vmap(at)(jnp.stack([one, other, jnp.where(changed, other, one)]))
        at_one, _, at_changed = outputs
        independent = [part[:2] for part in (outputs, *both_slopes)]  # the first two of the three points
        whole = common.all_finite(*independent)
        values, slopes, normal = (jnp.where(whole, part, 0) for part in independent)
        changed &= whole & jnp.isfinite(at_changed)
        effect = jnp.where(changed, (at_changed - at_one) ** 2 / 2, 0)
        mean_normal = jnp.mean(normal**2, axis=0)
        shortfall = jnp.where(changed, effect - mean_normal, 0)
        return {
            "square": jnp.mean(slopes**2, axis=0),
            "normal": mean_normal,
            "bound_shortfall": shortfall,
            "bound_shortfall_square": shortfall**2,
            "spread": (values[0] - values[1]) ** 2 / 2,
            "sum_of_magnitudes": jnp.abs(values[0]),
            "flagged": ~whole,
            NOTES: common.any_notes(notes),
        }

    def finish(raw: xr.Dataset, _: Run) -> xr.Dataset:
        sums = raw.sum(common.SHARE)
        count = samples - sums.flagged
        constant = constancy.is_constant(sums.spread / count, sums.sum_of_magnitudes / count, raw.attrs["precision"])
        bound = sums.normal / sums.spread
        # The total indices add up to one at least.
        exceeded = (sums.bound_shortfall > _SURE * np.sqrt(sums.bound_shortfall_square)).any("parameter")
        broken = ~constant & (count > 0) & (exceeded | (bound.sum("parameter") < 1 - 2 * _SURE / np.sqrt(count)))
        bound = bound.where(~broken, bound.clip(1)).where(~constant, 0)
        variables = {
            "dgsm": (sums.square / count, "1", f"Mean squared derivative of {of}, in standard units"),
            "ST_bound": (bound, "1", f"Upper bound on the total Sobol index of {of}"),
            "flagged_samples": common.Count(sums.flagged, "1", LEFT_OUT),
        }
        result = common.assemble(raw, problem, common.status_of(count > 0, Status.INVALID_INPUT), variables)
        constancy.add_caution(result, constant, of)
        if jumps := int(broken.sum()):
            common.add_caution(
                result,
                f"For {jumps:,} designs {of} varies more than its derivatives explain, as it does where it jumps. "
                'They bound nothing there, so ST_bound is 1 or more. Use method="sobol".',
            )
        return common.label_parameters(result, problem, names)

    each = ("square", "normal", "bound_shortfall", "bound_shortfall_square")
    shapes: dict[str, Any] = {name: {"parameter": len(names)} for name in each}
    shapes |= {"spread": {}, "sum_of_magnitudes": {}, "flagged": {}}
    return common.summing_job(
        problem, summands, ("dgsm", of, bits), shapes, samples, seed, finish, evaluations=3, **tuning
    )


def plan_elasticity(problem: Problem, of: str, **tuning: Any) -> Job:
    """In the random parameters at their means, or in every parameter if none is random."""
    names = list(problem.random) or problem.parameters
    nodes, weights = np.polynomial.hermite_e.hermegauss(_MEAN_NODES)

    def one_case(row: Row, choices: Choices) -> Row:
        for name, variable in problem.random.items():
            at_nodes = jax.vmap(variable.at, (0, None))(jnp.asarray(nodes), row)
            row = row | {name: jnp.average(at_nodes, weights=jnp.asarray(weights))}
        (slopes, results), values = _slopes(problem, of, names, row, choices), problem.resolve(row)
        return results | {
            "derivative": slopes,
            "elasticity": slopes * jnp.stack([values[n] for n in names]) / results[of],
        }

    def finish(raw: xr.Dataset, _: Run) -> xr.Dataset:
        variables = {
            of: (raw[of], problem.outputs[of].unit, problem.outputs[of].meaning),
            "elasticity": (
                raw.elasticity.where(raw[of] != 0),
                "1",
                f"Per cent change of {of} for one per cent of the parameter",
            ),
            "derivative": (raw.derivative.where(raw[of].notnull()), "1", f"Derivative of {of}, in standard units"),
        }
        result = common.assemble(raw, problem, raw.status, variables)
        if zeros := int((raw[of] == 0).sum()):
            common.add_caution(result, f"For {zeros:,} designs {of} is zero, so it has no elasticity. Use derivative.")
        result = result.assign({flag: raw[flag] for flag in problem.flags})
        return common.label_parameters(result, problem, names)

    variables = {name: Variable.of("1", name, parameter=len(names)) for name in ("derivative", "elasticity")}
    variables |= {of: Variable.of("1", of)} | {name: Variable.flag(name) for name in problem.flags}
    return Job.of(problem, one_case, ("elasticity", of, names), variables, finish=finish, **tuning)
