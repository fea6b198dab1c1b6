"""A rock mass's strength, converted from its GSI to the other ways of giving it."""

from typing import Any

import jax.numpy as jnp

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Output
from jaxtunnel.core.model import declare
from jaxtunnel.ground.parameters import COVER, HOEK_BROWN, UNIT_WEIGHT, hoek_brown_of
from jaxtunnel.ground.power_fit import fit_power_law


@declare(
    parameters=[*HOEK_BROWN, UNIT_WEIGHT, COVER],
    outputs=[
        Output("hb_mb", "1", "Hoek-Brown constant mb"),
        Output("hb_s", "1", "Hoek-Brown constant s"),
        Output("hb_a", "1", "Hoek-Brown exponent a"),
        Output("A", "1", "Coefficient of the fitted power law"),
        Output("B", "1", "Exponent of the fitted power law"),
        Output("sigma_t", "kPa", "Tensile strength that goes with the fit"),
        Output("cohesion", "kPa", "Equivalent cohesion around a tunnel"),
        Output("friction_angle", "degree", "Equivalent friction angle around a tunnel"),
    ],
    has_regime=False,
    batch_size=2048,
)
def rock_mass(case: Case) -> dict[str, Any]:
    """The Hoek-Brown constants of a rock mass, its fitted power law, and its equivalent c and φ.

    mb = mi·exp((GSI − 100)/(28 − 14D)), s = exp((GSI − 100)/(9 − 3D)) and a = 1/2 + (exp(−GSI/15) − exp(−20/3))/6.
    Those, and c and φ under the stress unit_weight·cover, are from Hoek et al. (2002). A, B and σt are the
    least-squares fit in appendix A of Liang et al. (2025).
    """
    rock = hoek_brown_of(case)
    cohesion, tan_phi = rock.equivalent_line(case.unit_weight * case.cover)
    line = {"cohesion": cohesion, "friction_angle": jnp.degrees(jnp.arctan(tan_phi))}
    return {"hb_mb": rock.mb, "hb_s": rock.s, "hb_a": rock.a} | fit_power_law(rock, case.gsi)._asdict() | line
