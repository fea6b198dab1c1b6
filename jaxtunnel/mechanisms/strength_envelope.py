"""A point of a strength envelope, and its tangent."""

from typing import Any

import jax.numpy as jnp

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Output, Parameter, Requirement
from jaxtunnel.core.model import declare
from jaxtunnel.ground.parameters import ANY_ENVELOPE, STRENGTH_FACTOR, envelope_of


@declare(
    parameters=[
        ANY_ENVELOPE,
        Parameter(
            "normal_stress", "kPa", "Effective normal stress", aliases=("σn", "σn'", "σ'n", "effective normal stress")
        ),
        STRENGTH_FACTOR,
    ],
    outputs=[
        Output("shear_strength", "kPa", "Shear strength at that stress"),
        Output("tangent_cohesion", "kPa", "Intercept of the tangent there"),
        Output("tangent_friction_angle", "degree", "Slope of the tangent there"),
    ],
    requirements=[
        Requirement(
            "normal_stress must exceed minus the tensile strength",
            lambda case: case.normal_stress > -envelope_of(case).sigma_t,
        )
    ],
    has_regime=False,
    batch_size=4096,
)
def strength_envelope(case: Case) -> dict[str, Any]:
    """The shear strength at a normal stress, and the cohesion and friction angle of the tangent there.

    tan φ = dτ/dσ and c = τ − σ·tan φ, as in Fig. 5 of Senent et al. (2013). `strength_factor` divides τ.
    """
    ground = envelope_of(case).weakened(case.strength_factor)
    tangent = ground.tangent(case.normal_stress + ground.sigma_t)
    return {
        "shear_strength": tangent.shear,
        "tangent_cohesion": tangent.shear - case.normal_stress * tangent.tan_phi,
        "tangent_friction_angle": jnp.degrees(jnp.arctan(tangent.tan_phi)),
    }
