import jax
import jax.numpy as jnp
import numpy as np
import pytest

from jaxtunnel.numerics.implicit import implicit, inverse
from jaxtunnel.numerics.roots import Point, bracketed_root, newton_root
from jaxtunnel.numerics.traversal import first_crossing, highest, refine_peak, traverse


def at(function, x):
    return Point(jnp.asarray(x), function(jnp.asarray(x)))


def trials_of(function, low, high, count=9):
    places = jnp.linspace(low, high, count)
    return Point(places, traverse(function, places))


@pytest.mark.parametrize(
    ("function", "expected"),
    [(lambda x: x**3 - 2, 2 ** (1 / 3)), (lambda x: (x - 1.2) ** 9, 1.2), (lambda x: jnp.sign(x - 0.7), 0.7)],
)
def test_a_bracketed_root_is_found(function, expected):
    root = bracketed_root(function, at(function, 0.0), at(function, 3.0), 1e-12)
    assert root.converged
    assert root.x == pytest.approx(expected, abs=2e-12)


def test_no_sign_change_is_not_convergence():
    assert not bracketed_root(jnp.exp, at(jnp.exp, 0.0), at(jnp.exp, 1.0), 1e-12).converged


def test_newton_is_held_inside_its_bracket():
    def function(x):
        return jnp.arctan(x - 1), 1 / (1 + (x - 1) ** 2)

    root = newton_root(function, jnp.asarray(-20.0), jnp.asarray(30.0), jnp.asarray(25.0), 1e-12)
    assert root.converged
    assert root.x == pytest.approx(1, abs=1e-12)


def test_the_first_of_several_crossings_is_bracketed():
    crossing = first_crossing(trials_of(lambda x: -jnp.cos(x), 0, 12, 25))
    assert crossing.exists
    assert crossing.before.x < np.pi / 2 < crossing.after.x


@pytest.mark.parametrize(("high", "expected"), [(3.0, np.pi / 2), (1.0, 1.0), (1.6, np.pi / 2)])
def test_a_peak_is_found_inside_or_at_an_end(high, expected):
    peak = refine_peak(jnp.sin, highest(trials_of(jnp.sin, 0, high)), 1e-7)
    assert peak.converged
    assert peak.x == pytest.approx(expected, abs=2e-7)


def test_implicit_derivatives_are_right_to_second_order():
    def cube_root(a):
        return implicit(lambda x: x**3 - a, jnp.cbrt(a))

    assert jax.grad(cube_root)(8.0) == pytest.approx(1 / 12)
    assert jax.hessian(cube_root)(8.0) == pytest.approx(-2 / 9 / 32)


def test_implicit_derivatives_of_a_vector():
    def total(a):
        found = jnp.stack([a**2, 1 / a])
        return implicit(lambda x: jnp.stack([x[1] * a - 1, x[0] * x[1] - a]), found).sum()

    assert jax.grad(total)(2.0) == pytest.approx(4 - 1 / 4)
    assert jax.hessian(total)(2.0) == pytest.approx(2 + 2 / 8)


def test_the_inverse_pivots():
    matrix = np.random.default_rng(0).normal(size=(6, 6)) * (1 - np.eye(6))
    np.testing.assert_allclose(inverse(jnp.asarray(matrix)), np.linalg.inv(matrix), atol=1e-12)
