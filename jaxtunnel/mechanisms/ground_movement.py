"""Movement of the ground surface above a converging tunnel, by stochastic medium theory.

Ground that is lost at a point leaves a Gaussian `Trough`. The tunnel loses the ring between its excavated and its
converged section, which `_simplified` lumps at the axis and `_exact` integrates over.
"""

from dataclasses import replace
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Option, Output, Parameter, Requirement
from jaxtunnel.core.model import declare
from jaxtunnel.ground.parameters import CONVERGENCE, DEPTH, RADIUS, TAN_BETA
from jaxtunnel.ground.settlement import Trough
from jaxtunnel.numerics.quadrature import gauss_legendre

_AROUND, _ACROSS = 256, 6  # points of the ring: to 1e-8 of the peak under a cover of a tenth of the radius
_HALF_RULE_ERROR = 1e-3  # of every other point around; convergence is spectral, so all give about its square


def _half_height(case: Case) -> Array:
    return case.radius if case.half_height is None else case.half_height


def _simplified(case: Case, offset: Array) -> dict[str, Array]:
    """One trough, of the ring's area π·(a + b)·convergence."""
    area = jnp.pi * (case.radius + _half_height(case)) * case.convergence
    return Trough(area, case.depth, case.tan_beta).movements(offset)


def _exact(case: Case) -> dict[str, Array]:
    """The sum of the troughs of every part of the ring between the excavated and the converged section."""
    shares, weights = (part.astype(case.depth.dtype) for part in gauss_legendre(_ACROSS))
    a, b = case.radius - shares * case.convergence, _half_height(case) - shares * case.convergence
    cover = case.depth - _half_height(case)
    # Shallow ground leaves narrow troughs, so tan(θ/2) = λ·t crowds the points towards the crown.
    crowding = lax.stop_gradient(jnp.cbrt(cover / (cover + 2 * jnp.maximum(case.radius, _half_height(case)))))

    def spoke(t: Array) -> dict[str, Array]:
        """The movements from the part of the ring at the angle θ from the crown."""
        scale = 1 / (1 + (crowding * t) ** 2)
        sine, cosine, step = 2 * crowding * t * scale, 2 * scale - 1, crowding * (1 + t**2) * scale
        area = case.convergence * weights * (b * sine**2 + a * cosine**2) * step * 2 * jnp.pi / _AROUND
        movements = Trough(area, case.depth - b * cosine, case.tan_beta).movements(case.offset - a * sine)
        return jax.tree.map(jnp.sum, movements)

    parts = jax.vmap(spoke)(jnp.asarray(np.tan(np.pi * (np.arange(_AROUND) + 0.5) / _AROUND), case.depth.dtype))
    error, size = (jnp.sum(parts["curvature"][::2] - parts["curvature"][1::2]), jnp.sum(jnp.abs(parts["curvature"])))
    peak = jnp.abs(_simplified(case, 0 * case.offset)["curvature"])
    resolved = (jnp.abs(error) <= _HALF_RULE_ERROR * (size + peak)) & (case.convergence * case.tan_beta < cover)
    return jax.tree.map(jnp.sum, parts) | {"converged": resolved}


@declare(
    parameters=[
        Parameter("offset", "m", "Distance on the surface from the centre line", doubtful=("x", "distance")),
        replace(RADIUS, meaning="Radius of the tunnel, or half the width of an ellipse"),
        Parameter(
            "half_height",
            "m",
            "Half the height of an ellipse",
            above=0,
            optional=True,
            aliases=("semi-height",),
            doubtful=("b", "height"),
        ),
        DEPTH,
        CONVERGENCE,
        TAN_BETA,
    ],
    options=[Option("method", ("exact", "simplified"), "Integrate over the lost ring, or lump it at the axis")],
    outputs=[
        Output("settlement", "m", "Settlement, positive downwards"),
        Output(
            "horizontal_displacement", "m", "Horizontal displacement; at positive offsets, positive towards the axis"
        ),
        Output("tilt", "1", "Slope of the settlement along the offset"),
        Output("horizontal_strain", "1", "Horizontal strain, positive in compression"),
        Output("curvature", "1/m", "Second derivative of the settlement, negative in sagging"),
    ],
    requirements=[
        Requirement("depth must exceed the tunnel's half-height", lambda case: case.depth > _half_height(case)),
        Requirement(
            "convergence must be less than the tunnel's semi-axes",
            lambda case: case.convergence < jnp.minimum(case.radius, _half_height(case)),
        ),
    ],
    has_regime=False,
    batch_size=64,
)
def ground_movement(case: Case) -> dict[str, Any]:
    """Settlement, displacement, tilt, strain and curvature of the surface above a converging tunnel.

    An area dA that is lost at (ξ, η) settles the surface by dW = (tan β/η)·exp(−π·tan²β·(x − ξ)²/η²)·dA. After
    Huang, Zhou and Yang, "Roof failure of shallow tunnel based on simplified stochastic medium theory", eqs 3 to 8.
    """
    return _exact(case) if case.method == "exact" else _simplified(case, case.offset)
