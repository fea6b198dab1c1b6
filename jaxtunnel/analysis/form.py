"""First- and second-order reliability, with exact gradients and Hessians."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array, lax

from jaxtunnel.analysis import common
from jaxtunnel.analysis.limit_state import LimitState, estimates
from jaxtunnel.core.flags import Status
from jaxtunnel.core.model import Choices
from jaxtunnel.engine.job import Job, Run
from jaxtunnel.numerics.implicit import inverse
from jaxtunnel.numerics.roots import select
from jaxtunnel.problem.keys import NOTES, Row
from jaxtunnel.storage.cube import Variable

_LONGEST_STEP = 4.0  # standard deviations
_FURTHEST = 38.0  # beyond which a probability underflows
_OFFSET = 0.02  # of the start from the medians, so that no symmetry holds the search on a saddle
_WIDE_STEP = 0.5  # standard deviations, over which to difference the gradients of a model on a mesh


class _Effort(NamedTuple):
    """Distances are from the limit state and from its normal through the origin. The index errs by their squares."""

    sought: dict[str, float]  # by precision
    accepted: float  # once no step helps
    shortest_fraction: float
    usual_evaluations: int
    most_evaluations: int


_SMOOTH = _Effort({"float64": 1e-5, "float32": 1e-3}, 3e-3, 1e-4, 30, 150)
_ON_A_MESH = _Effort({"float64": 0.05, "float32": 0.05}, 0.2, 0.1, 6, 25)  # whose values and slopes jump a little


class _Point(NamedTuple):
    u: Array
    g: Array
    gradient: Array
    status: Array
    notes: Array

    @property
    def beta(self) -> Array:
        """β of the tangent plane here, negative if the origin fails."""
        return (self.g - jnp.sum(self.gradient * self.u)) / jnp.linalg.norm(self.gradient)

    @property
    def step(self) -> Array:
        """To the point of that plane nearest the origin (Hasofer, Lind, Rackwitz and Fiessler)."""
        return -self.beta * self.gradient / jnp.linalg.norm(self.gradient) - self.u


class _Search(NamedTuple):
    best: _Point
    first_margin: Array
    fraction: Array  # of the best point's step, to try next
    evaluations: Array


def _design_point(limit: LimitState, row: Row, choices: Choices, effort: _Effort) -> _Search:
    """Searches from beside the origin. A step must lower ½|u|² + c·|g|."""

    def margin(u: Array) -> tuple[Array, tuple[Array, Row]]:
        g, results = limit(row, u, choices)
        return g, (g, results)

    def unfinished(state: _Search) -> Array:
        best, _, fraction, count = state
        going = (jnp.linalg.norm(best.step) > effort.sought[best.g.dtype.name]) & (fraction > effort.shortest_fraction)
        return (count == 0) | (going & (jnp.linalg.norm(best.u) < _FURTHEST) & (count < effort.most_evaluations))

    def improve(state: _Search) -> _Search:
        best, first, fraction, count = state
        step = best.step * fraction * jnp.minimum(1, _LONGEST_STEP / jnp.linalg.norm(best.step))
        u = jnp.where(count == 0, best.u, best.u + step)
        gradient, (g, results) = limit.problem.jacobian(margin)(u)
        new = _Point(u, g, gradient, results["status"], results[NOTES])
        weight = 2 * jnp.maximum(jnp.linalg.norm(best.u), jnp.abs(best.beta)) / jnp.linalg.norm(best.gradient)
        change = jnp.sum(step * (best.u + step / 2)) + weight * (jnp.abs(g) - jnp.abs(best.g))
        # Near the solution the merit drowns in curvature and rounding, and a shorter next step shows progress.
        closing = (jnp.linalg.norm(best.step) < 0.5) & (jnp.linalg.norm(new.step) < 0.9 * jnp.linalg.norm(best.step))
        taken = (count == 0) | (common.all_finite(new.step) & ((change < 0) | closing))
        # Where steps zigzag across a strongly curved surface, the secant of their lengths damps them.
        shrink = jnp.sum(best.step * new.step) / jnp.sum(best.step**2)
        damped = jnp.where(shrink < 0, fraction / (1 - shrink), jnp.minimum(1.5 * fraction, 1))
        return _Search(
            select(taken, new, best),
            jnp.where(count == 0, g, first),
            jnp.where(taken, damped, fraction / 2),
            count + 1,
        )

    start, nothing = _OFFSET * jnp.sin(jnp.arange(1.0, limit.size + 1) ** 2), jnp.zeros(()) * jnp.nan
    point = _Point(start, nothing, start, jnp.int8(0), jnp.int32(0))
    return lax.while_loop(unfinished, improve, _Search(point, nothing, jnp.ones(()), jnp.int32(0)))


def _hessian(limit: LimitState, row: Row, u: Array, choices: Choices) -> Array:
    def gradient(u: Array) -> Array:
        return limit.problem.jacobian(lambda u: limit(row, u, choices))(u)[0]

    if not limit.problem.subject.host:
        return jax.jacfwd(gradient)(u)
    steps = _WIDE_STEP * jnp.eye(limit.size)
    ahead, behind = jnp.split(jax.vmap(gradient)(u[None] + jnp.concatenate([steps, -steps])), 2)
    return (ahead - behind + (ahead - behind).T) / (4 * _WIDE_STEP)


def plan(limit: LimitState, second_order: bool, **tuning: Any) -> Job:
    problem = limit.problem
    effort = _ON_A_MESH if problem.subject.host else _SMOOTH

    def one_design(row: Row, choices: Choices) -> Row:
        search = _design_point(limit, row, choices, effort)
        point = search.best
        reached = jnp.linalg.norm(point.step) <= effort.accepted
        failure = jnp.where(point.status == Status.OK, Status.NOT_CONVERGED, point.status)
        u = point.u + point.step
        values = problem.resolve(row, u)
        # In the correlated normal variables, so that a factor does not depend on the parameters' order.
        mixing = jax.jacfwd(lambda u: jnp.stack(problem.copula.mix(u, row)))(u)
        slopes = jnp.sum(inverse(mixing) * point.gradient[:, None], axis=0)
        found: Row = {
            "index": point.beta,
            "margin": search.first_margin,
            "margin_slope": jnp.linalg.norm(point.gradient),
            "standard_design_point": u,
            "design_point": jnp.stack([values[name] for name in problem.random]),
            "importance_factor": slopes**2 / jnp.sum(slopes**2),
            "status": jnp.where(reached, Status.OK, failure),
            NOTES: point.notes,
        }
        if second_order:
            hessian = _hessian(limit, row, point.u, choices)
            normal = point.gradient / jnp.linalg.norm(point.gradient)
            along = jnp.eye(limit.size) - jnp.outer(normal, normal)
            projected = jnp.einsum("ij,jk,kl->il", along, hessian, along, precision="highest")
            found["bending"] = projected / jnp.linalg.norm(point.gradient)
        return found

    def finish(raw: xr.Dataset, _: Run) -> xr.Dataset:
        from scipy.special import ndtr

        index = _second_order_index(raw["index"], raw.bending) if second_order else raw["index"]
        status = raw.status.where(index.notnull() | (raw.status != Status.OK), np.int8(Status.NOT_CONVERGED))
        variables = estimates(ndtr(-index.astype(float)), index=index) | {
            "design_point": (raw.design_point, "1", "Most likely values at failure, each in its parameter_unit"),
            "standard_design_point": (raw.standard_design_point, "1", "The same, as independent standard normals"),
            "importance_factor": (raw.importance_factor, "1", "Share of the uncertainty at the design point"),
        }
        if second_order:
            variables["first_order_index"] = raw["index"], "1", "Reliability index by FORM"
        result = common.assemble(raw, problem, status, variables)
        result["central_margin"] = raw.margin.assign_attrs(
            long_name="Margin against failure beside the medians, in standard units"
        )
        if problem.subject.original:  # for its check against the true model
            result["margin_slope"] = raw.margin_slope
        if missed := int((status == Status.NOT_CONVERGED).sum()):
            common.add_caution(
                result,
                f"For {missed:,} designs the search did not reach the limit state, or found it too curved. They "
                'are not_converged, which does not mean safe. Try method="subset".',
            )
        return common.label_parameters(result, problem, list(problem.random))

    vectors = ("standard_design_point", "design_point", "importance_factor")
    variables = {name: Variable.of("1", name) for name in ("index", "margin", "margin_slope")} | {
        "status": Variable.flag("status")
    }
    variables |= {name: Variable.of("1", name, parameter=limit.size) for name in vectors}
    if second_order:
        variables["bending"] = Variable.of("1", "bending", parameter=limit.size, other_parameter=limit.size)
    key, evaluations = ("form", limit.failure, second_order), effort.usual_evaluations + 2 * limit.size * second_order
    return Job.of(problem, one_design, key, variables, width=2, evaluations=evaluations, finish=finish, **tuning)


def _second_order_index(index: xr.DataArray, bending: xr.DataArray) -> xr.DataArray:
    """Hohenbichler and Rackwitz's correction, for whichever side of the limit state does not hold the origin."""
    from scipy.special import log_ndtr, ndtri_exp

    side, beta = np.where(index.values < 0, -1, 1), np.abs(index.values)
    known = np.isfinite(bending.values).all(axis=(-2, -1))
    curvatures = np.linalg.eigvalsh(np.where(known[..., None, None], bending.values, 0))
    hazard = np.exp(-(beta**2) / 2 - log_ndtr(-beta)) / np.sqrt(2 * np.pi)
    with np.errstate(invalid="ignore", divide="ignore"):
        log_tail = log_ndtr(-beta) - np.log1p((side * hazard)[..., None] * curvatures).sum(axis=-1) / 2
    return index.copy(data=np.where(known, -side * ndtri_exp(log_tail), np.nan))
