"""The arch that falls from a dry, flat, deep roof: Fraldi and Guarracino's closed form.

The block drops at unit speed, in rock with τ = κ·(σ + σt)^B, against a support q.

1. Along the side that dissipates least τ = γ·x, and σ + σt = γ·d at a distance d below the apex.
2. So the half-width is τ(γ·height)/γ, and the block fills 1/(1 + B) of the rectangle about it.
3. Its net work for each unit of base is γ·height·B/(1 + B) − σt − q, which is zero for the narrowest that falls.
"""

from typing import Any

import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Output
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, flat_roof, mirrored
from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.parameters import GSI_IS_FITTED, POWER_LAW_OR_FIT, SUPPORT, UNIT_WEIGHT, power_law_of

_SIDE_POINTS = 49


def _critical_arch(rock: PowerLaw, case: Case) -> tuple[Array, Array]:
    """The height and half-width at which the arch's weight does as much work as its sides dissipate."""
    height = (1 + rock.B) * (rock.sigma_t + case.support) / (rock.B * case.unit_weight)
    return height, rock.shear(case.unit_weight * height) / case.unit_weight


@declare(
    parameters=[POWER_LAW_OR_FIT, UNIT_WEIGHT, SUPPORT],
    outputs=[
        Output("height", "m", "Height of the block"),
        Output("base_half_width", "m", "Half-width of the block at the roof"),
        Output("weight", "kN/m", "Weight of the block for each metre of tunnel"),
    ],
    cautions=[GSI_IS_FITTED],
    batch_size=16384,
)
def roof_arch(case: Case) -> dict[str, Any]:
    """The narrowest arch that falls from a dry, flat, deep roof.

    height = (1 + B)·(σt + q)/(B·γ), and half-width = (A·σci/γ)·(γ·height/σci)^B. This is the closed form of Fraldi
    and Guarracino (2009), as Liu et al. (2021) use it, with the support q added.

    With neither tensile strength nor support, any arch falls: the regime is `unstable`.

    Example:
        >>> round(float(jt.roof_arch(A=0.5, B=0.5, sigma_ci="10 MPa", sigma_t=100, unit_weight=20).height), 3)
        15.0
    """
    rock = power_law_of(case)
    height, half_width = _critical_arch(rock, case)
    block = {
        "height": height,
        "base_half_width": half_width,
        "weight": 2 * case.unit_weight * height * half_width / (1 + rock.B),
    }
    return {name: jnp.where(height > 0, value, jnp.nan) for name, value in block.items()} | {
        "regime": jnp.where(height > 0, Regime.DEEP, Regime.UNSTABLE)
    }


@roof_arch.attach
def outline(case: Case) -> Outline:
    """The block in section, with y measured down from the roof."""
    rock = power_law_of(case)
    height, half_width = _critical_arch(rock, case)
    along = jnp.where(height > 0, jnp.linspace(0, 1, _SIDE_POINTS, dtype=height.dtype), jnp.nan)
    x, y = mirrored(jnp.append(half_width * along, 0), jnp.append(height * (along ** (1 / rock.B) - 1), 0))
    return Outline(x, y, *flat_roof(half_width, 0 * height))
