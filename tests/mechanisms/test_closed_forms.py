"""The models that solve no equation."""

import numpy as np
import pytest
from scipy.integrate import dblquad

import jaxtunnel as jt
from peers import cases
from tests.support import check_gradients, check_reference, reference_cases, solved

MODELS = ["ground_movement", "rock_mass", "strength_envelope"]


@pytest.mark.parametrize(
    ("model", "case"), [(m, *c.values) for m in ("ground_movement", "rock_mass") for c in reference_cases(m)]
)
def test_reference_cases(model, case):
    check_reference(model, case)


@pytest.mark.parametrize("model", MODELS)
def test_random_cases_are_finite(model):
    result = solved(model, getattr(cases, model)(100_000))
    assert (result.status == 0).all()
    assert np.isfinite(result.to_dataarray()).all()


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_gradients_match_finite_differences(model):
    check_gradients(model, getattr(cases, model)(8), [output.name for output in getattr(jt, model).outputs])


def test_a_shallow_ellipse_matches_adaptive_quadrature():
    def over(a, b):
        def trough(xi, eta):
            return 1.5 / eta * np.exp(-np.pi * (1.5 * (2 - xi) / eta) ** 2)

        def edge(eta):
            return a * np.sqrt(max(1 - ((eta - 3.7) / b) ** 2, 0))

        return dblquad(trough, 3.7 - b, 3.7 + b, lambda eta: -edge(eta), edge, epsabs=1e-10)[0]

    found = jt.ground_movement(offset=2, radius=6, half_height=3, depth=3.7, convergence=0.05, tan_beta=1.5)
    assert found.settlement == pytest.approx(over(6, 3) - over(5.95, 2.95), rel=1e-6)


def test_the_simplified_trough_overstates_the_peak_of_a_shallow_tunnel():
    ring = {"offset": 0, "radius": 5, "depth": [10, 500], "convergence": 1e-3, "tan_beta": 0.9}
    peaks = jt.sweep("ground_movement", ring | {"method": ["exact", "simplified"]}).settlement.values
    np.testing.assert_allclose(peaks[:, 1] / peaks[:, 0], [1.27, 1], atol=0.006)


def test_the_tangent_of_a_straight_envelope_is_itself_less_the_strength_factor():
    found = jt.strength_envelope(cohesion=10, friction_angle=45, normal_stress=30, strength_factor=2)
    np.testing.assert_allclose(found[:3], [20, 5, np.degrees(np.arctan(0.5))])
