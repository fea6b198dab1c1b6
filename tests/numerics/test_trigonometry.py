import numpy as np

from jaxtunnel.numerics import chebyshev
from jaxtunnel.numerics.trigonometry import arctan, sin_versin

SMALL = np.geomspace(1e-12, 1, 50)


def test_sines_keep_their_digits_at_small_angles_and_hold_over_several_turns():
    np.testing.assert_allclose(sin_versin(SMALL), [np.sin(SMALL), 2 * np.sin(SMALL / 2) ** 2], rtol=2e-15)
    turns = np.linspace(-15, 15, 301)
    np.testing.assert_allclose(sin_versin(turns), [np.sin(turns), 1 - np.cos(turns)], atol=5e-15)


def test_arctangents_of_any_size():
    x = np.concatenate([-SMALL, 1 / SMALL])
    np.testing.assert_allclose(arctan(x), np.arctan(x), rtol=2e-15)


def test_a_chebyshev_series_reproduces_a_smooth_function():
    def function(p):
        return np.stack([np.exp(p[..., 0]) * np.sin(2 * p[..., 1]), p[..., 0] ** 3], axis=-1)

    point = np.array([0.3, -0.8])
    np.testing.assert_allclose(
        chebyshev.evaluate(chebyshev.fit(function(chebyshev.nodes((12, 17)))), point), function(point), atol=1e-10
    )
