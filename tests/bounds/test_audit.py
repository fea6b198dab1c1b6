"""A field that is spoiled on purpose does not pass."""

from dataclasses import replace

import numpy as np
import pytest

from jaxtunnel.bounds import audit, closing, conic
from jaxtunnel.bounds.body import Boundary
from jaxtunnel.bounds.bracket import AUDIT_TOLERANCE, Limit, audited, solve
from jaxtunnel.bounds.strength import Strength
from jaxtunnel.errors import SolveError
from tests.bounds.sites import SILT, body_of, site_of

SITE = site_of(SILT | {"water_table": 3, "drawdown": 0.5, "surcharge": 15})
GOAL = SITE.goal(Limit.COLLAPSE, 0.02)


@pytest.fixture(scope="module")
def found():
    return solve(body_of(SITE), GOAL)


def errors(found, stresses, body=None):
    pressure = found.standing.pressure
    failed = audit.stress_errors(body or found.body, stresses, pressure, pressure)._asdict()
    return {name for name, error in failed.items() if not error <= AUDIT_TOLERANCE}


def test_sound_fields_pass_and_the_flow_proves_what_the_solver_said(found):
    assert errors(found, found.stresses) == set()
    assert audited(found).flowing.pressure == pytest.approx(found.flowing.pressure, rel=1e-4)


def test_a_stress_that_jumps_across_an_edge_is_caught(found):
    spoiled = found.stresses
    spoiled[100, :, :2] += 0.1
    assert errors(found, spoiled) == {"traction"}


def test_a_field_that_carries_another_weight_is_caught(found):
    heavier = replace(found.body.ground, unit_weights=1.001 * found.body.ground.unit_weights)
    assert "equilibrium" in errors(found, found.stresses, replace(found.body, ground=heavier))


def test_a_field_past_yield_is_caught(found):
    weaker = Strength(replace(SITE.ground.strengths[0].envelope, cohesion=9.9), np.inf)
    assert errors(found, found.stresses, replace(found.body, ground=replace(SITE.ground, strengths=(weaker,)))) == {
        "past_yield"
    }


def test_a_field_that_cannot_go_on_into_a_deep_soft_layer_is_caught(found):
    fluid = Strength(replace(SITE.ground.strengths[0].envelope, cohesion=0, tan_phi=0), np.inf)
    layers = {"tops": np.array([0, 500.0]), "unit_weights": np.full(2, 20.0), "present": (0, 1)}
    ground = replace(SITE.ground, strengths=(*SITE.ground.strengths, fluid), **layers)
    assert errors(found, found.stresses, replace(found.body, ground=ground)) == {"past_yield"}


def test_a_support_that_the_field_does_not_carry_is_caught(found):
    assert audited(replace(found, standing=found.standing._replace(pressure=0.999 * found.standing.pressure))) is None
    assert audited(replace(found, standing=found.standing._replace(stresses=found.standing.stresses * np.nan))) is None


def test_a_flow_that_breaks_the_flow_rule_or_claims_too_much_is_caught(found):
    flowing = found.flowing
    noise = 1 + 0.01 * np.random.default_rng(0).standard_normal(len(flowing.multipliers))
    for spoiled in ({"multipliers": flowing.multipliers * noise}, {"multipliers": -flowing.multipliers}):
        assert audited(replace(found, flowing=flowing._replace(**spoiled))) is None
    assert audited(replace(found, flowing=flowing._replace(pressure=1.01 * flowing.pressure))) is None
    assert audited(replace(found, flowing=flowing._replace(outcome=conic.Outcome.NO_PRESSURE))) is None


def test_a_flow_that_tears_is_caught(found):
    torn = found.velocities
    torn[found.body.sides_on(Boundary.OPENING)[0][3]] *= 1.001
    assert audit.work(found.body, found.velocities, 1e4).jump < 1e-12 < 1e-5 < audit.work(found.body, torn, 1e4).jump


def test_a_solver_that_lies_gives_no_number(found, monkeypatch):
    lie = replace(found, standing=found.standing._replace(pressure=found.flowing.pressure))
    monkeypatch.setattr(closing, "solve", lambda *_, **__: lie)
    with pytest.raises(SolveError, match="audit"):
        closing.closed(lambda _: found.body.mesh, SITE.ground, GOAL)
