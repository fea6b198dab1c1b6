import jax
import jax.numpy as jnp
import numpy as np
import pytest

from jaxtunnel.ground.face_seepage import Drain
from peers.face_seepage import horns, solve

INF = np.inf
# Deep, under a pond with thick and thin cover, just over the crown, and cutting the face above and below the axis.
GROUNDS = [(100.0, INF), (2.0, 3.0), (10.0, 1.0), (3.0, 0.6), (0.53, INF), (0.25, 2.0), (-0.2, INF)]
COUNT = 64  # points in each quick test, so that they share one compiled function


def loss(table, surface, x, y, z):
    return Drain.of(table, surface).head_loss(x, y, z)


_values = jax.jit(jax.vmap(loss))
_gradients = jax.jit(jax.vmap(jax.grad(loss, argnums=range(5))))


def spread(*arguments):
    return [np.broadcast_to(np.float64(argument), COUNT) for argument in arguments]


def values(*arguments):
    result = np.asarray(_values(*spread(*arguments)))
    assert np.isfinite(result).all()
    return result


def gradients(*arguments):
    result = np.asarray(_gradients(*spread(*arguments)))
    assert np.isfinite(result).all()
    return result


def scattered(low, high):
    return np.random.default_rng(0).uniform(low, high, (COUNT, len(low))).T


@pytest.mark.parametrize(("table", "surface"), GROUNDS)
def test_the_face_loses_its_whole_hydrostatic_head(table, surface):
    r, angle = np.repeat([0, 0.2, 0.45, 0.5], 16), np.linspace(0, np.pi, COUNT)
    x, y = r * np.sin(angle), r * np.cos(angle)
    for z in (0, -1e-12):
        np.testing.assert_allclose(values(table, surface, x, y, z), np.maximum(table - y, 0), rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize(("table", "surface"), GROUNDS)
def test_nothing_is_lost_on_the_plane_above_it_or_far_away(table, surface):
    plane = min(table, surface)
    x, up, z = scattered([0, 0, 0.01], [2, 1, 3])
    assert (values(table, surface, x, plane + up, z) == 0).all()
    np.testing.assert_allclose(values(table, surface, x, plane - 1e-10, z), 0, atol=1e-7)
    np.testing.assert_allclose(values(table, surface, x, -up, 1e6 + z), 0, atol=1e-4)


def test_a_face_above_the_water_table_drains_nothing():
    table = np.resize([-0.5, -0.6, -1, -50], COUNT)
    point = scattered([0, -60, 0], [1, 0, 1])
    assert (values(table, INF, *point) == 0).all()
    assert (gradients(table, INF, *point) == 0).all()


@pytest.mark.parametrize(("table", "surface"), GROUNDS)
@pytest.mark.parametrize("centre", [(0, -0.45, 0.25), (0.3, -0.6, 0.5), (0, -0.5, 1.5)])
def test_the_loss_is_its_own_mean_over_a_sphere(table, surface, centre):
    """This is harmonicity, in the form that a Ritz solution can meet."""
    cosine, weight = np.polynomial.legendre.leggauss(8)
    cosine, angle = np.repeat(cosine, 8), np.tile(np.arange(8) * np.pi / 4, 8)
    sine = np.sqrt(1 - cosine**2)
    sphere = np.array(centre)[:, None] + 0.2 * np.array([sine * np.cos(angle), sine * np.sin(angle), cosine])
    mean = np.repeat(weight, 8) @ values(table, surface, *sphere) / 16
    assert mean == pytest.approx(values(table, surface, *centre)[0], abs=0.005 * (table + 0.5))


def test_the_head_recovers_from_the_rim_as_the_cube_root_of_distance():
    recovered = 1 - values(1e4, INF, 0.5 + np.geomspace(0.002, 0.016, COUNT), 0, 0) / 1e4
    assert recovered[-1] / recovered[0] == pytest.approx(2, rel=0.05)


def test_the_loss_is_linear_in_the_depth_of_a_pond():
    point = scattered([0, -1, 0], [1, 0.6, 2])
    none, one, ten = (values(0.7 + pond, 0.7, *point) for pond in (0, 1, 10))
    assert (one > none).all()
    np.testing.assert_allclose(ten - none, 10 * (one - none), rtol=1e-9)
    np.testing.assert_array_equal(none, values(0.7, INF, *point))


def test_a_deep_tunnel_loses_in_proportion_to_its_head():
    point = scattered([0, -1, 0], [1, 1, 2])
    np.testing.assert_allclose(values(1e3, INF, *point) / 1e3, values(1e6, INF, *point) / 1e6, atol=2e-3)


@pytest.mark.parametrize("table", [-0.5, -0.49, 0, 0.5, 0.8])
def test_the_loss_is_continuous_as_the_table_passes_invert_axis_crown_and_surface(table):
    point = scattered([0, -0.8, 0], [0.6, 0.6, 0.5])
    np.testing.assert_allclose(values(table - 1e-9, 0.8, *point), values(table + 1e-9, 0.8, *point), atol=1e-7)


@pytest.mark.parametrize(("table", "surface"), GROUNDS)
def test_gradients_match_differences(table, surface):
    at = np.array(spread(table, surface, *scattered([0, -0.8, 0.01], [0.8, 0.8, 1])))
    steps = 1e-6 * np.eye(5)[..., None]
    differences = [(values(*at + step) - values(*at - step)) / 2e-6 for step in steps]
    np.testing.assert_allclose(gradients(*at), differences, rtol=1e-5, atol=1e-6)


def awkward():
    """The rim, the axis, the face and a hair behind it, and the lining, for planes that pass through those points."""
    grounds = [*GROUNDS, (0.5, INF), (0, INF), (-0.5, INF), (0.6, 0.6), (5, 0.5001)]
    points = [(0, 0.5), (0.5, 0), (0, -0.5), (0.3, 0.4), (0, 0), (0, 0.6), (0.2, 0.25), (0.4999, 0)]
    return [np.array([(*ground, *xy, z) for xy in points for z in (0, -1e-9, 1e-9, -1e-3, -0.5, -3, 0.5, 3)]).T
            for ground in grounds]  # fmt: skip


def test_gradients_are_finite_on_the_rim_the_axis_and_the_plane():
    for at in awkward():
        values(*at)
        gradients(*at)


def test_single_precision_stays_single_and_agrees():
    both = jax.jit(jax.vmap(jax.value_and_grad(loss, argnums=range(5))))
    for at in awkward():
        value, slopes = both(*at.astype(np.float32))
        assert value.dtype == jnp.float32
        assert np.isfinite(slopes).all()
        wet = at[3] != min(at[0, 0], at[1, 0])  # on the plane itself, rounding decides the side
        np.testing.assert_allclose(value[wet], values(*at)[wet], atol=1e-4 * (at[0, 0] + 1))


@pytest.mark.slow
@pytest.mark.parametrize(("table", "surface"), [*GROUNDS, (1.0, INF), (0.48, INF), (0.0, INF)])
def test_the_loss_agrees_with_finite_elements(table, surface):
    expected, drain = solve(table, surface, fineness=1.2), Drain.of(table, surface)
    head_loss = jax.jit(Drain.head_loss)
    points, shares = horns()
    error = np.sum((head_loss(drain, *points) - expected(*points)) * shares, axis=-1)
    head = table if min(table, surface) >= 1 else table + 0.5
    assert np.abs(error).max() < 0.004 * head

    x, y, z = np.random.default_rng(0).uniform([0, -0.7, -1], [1, 2.5, 3], (1000, 3)).T
    in_ground = (z > 0) | (np.hypot(x, y) > 0.5)
    error = head_loss(drain, x, y, z) - expected(x, y, z)
    assert np.abs(error[in_ground]).max() < 0.02 * head
