"""The parameters that several models share, and the envelope that a set of them selects."""

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, OneOf, Parameter, Requirement
from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw
from jaxtunnel.ground.power_fit import POOR_ROCK_GSI, fit_power_law

UNIT_WEIGHT = Parameter("unit_weight", "kN/m3", "Total unit weight of the ground", above=0)
WATER_UNIT_WEIGHT = Parameter("water_unit_weight", "kN/m3", "Unit weight of water", at_least=0, default=9.81)
SUPPORT = Parameter("support", "kPa", "Support pressure on the roof", at_least=0, default=0)
SURCHARGE = Parameter("surcharge", "kPa", "Pressure on the ground surface", at_least=0, default=0)
COVER = Parameter("cover", "m", "Depth of the crown below the surface", above=0)
RADIUS = Parameter("radius", "m", "Radius of the tunnel", above=0)
DEPTH = Parameter("depth", "m", "Depth of the tunnel's axis below the surface", above=0)
RU = Parameter("ru", "1", "Pore pressure as a share of the overburden", at_least=0, below=1, default=0)
CONVERGENCE = Parameter("convergence", "m", "Inward movement of the tunnel's wall", at_least=0)
TAN_BETA = Parameter("tan_beta", "1", "Tangent of the ground's angle of influence", above=0)
STRENGTH_FACTOR = Parameter("strength_factor", "1", "Factor that divides the shear strength", above=0, default=1)

_SIGMA_CI = Parameter("sigma_ci", "kPa", "Uniaxial compressive strength of the intact rock", above=0)
_TENSION = "Tensile strength of the ground, as a magnitude"

ROCK_POWER_LAW = (
    Parameter("A", "1", "Coefficient of the power-law envelope", above=0),
    Parameter("B", "1", "Exponent of the power-law envelope", above=0, at_most=1),
    _SIGMA_CI,
    Parameter("sigma_t", "kPa", _TENSION, at_least=0),
)
SOIL_POWER_LAW = (
    Parameter("c0", "kPa", "Shear strength at zero normal stress", above=0),
    Parameter("m", "1", "Curvature of the envelope; 1 is a straight line", at_least=1),
    Parameter("sigma_t", "kPa", _TENSION, above=0),
)
MOHR_COULOMB = (
    Parameter("cohesion", "kPa", "Effective cohesion", at_least=0),
    Parameter("friction_angle", "degree", "Effective friction angle", above=0, below=90),
)
HOEK_BROWN = (
    _SIGMA_CI,
    Parameter("mi", "1", "Hoek-Brown constant of the intact rock", above=0),
    Parameter("gsi", "1", "Geological Strength Index", at_least=0, at_most=100),
    Parameter("disturbance", "1", "Hoek-Brown disturbance factor D", at_least=0, at_most=1, default=0),
)

ANY_ENVELOPE = OneOf(
    {
        "Hoek-Brown": HOEK_BROWN,
        "Mohr-Coulomb": MOHR_COULOMB,
        "rock power law": ROCK_POWER_LAW,
        "soil power law": SOIL_POWER_LAW,
    }
)
POWER_LAW_OR_FIT = OneOf({"rock power law": ROCK_POWER_LAW, "fitted from GSI": HOEK_BROWN})

LAST_LAYER_HOLDS_CROWN = Requirement(
    "the layers' thicknesses must add up to less than the cover",
    lambda case: sum(layer.thickness for layer in case.layers[:-1]) < case.cover,
)
GSI_IS_FITTED = Caution(
    "GSI enters through a power law fitted at high stress, which overstates the strength of shallow "
    f"ground and jumps at GSI = {POOR_ROCK_GSI}. The model `roof` uses Hoek-Brown exactly.",
    lambda case, _: any(ground.gsi is not None for ground in case.layers or [case]),
)


def envelope_of(ground: Case) -> PowerLaw | HoekBrown:
    """The exact envelope of a case or a layer, whichever set of parameters describes it."""
    given = {name for name, value in ground.values.items() if value is not None}
    if "gsi" in given:
        return hoek_brown_of(ground)
    if "A" in given:
        return PowerLaw.of_rock(ground.A, ground.B, ground.sigma_ci, ground.sigma_t)
    if "c0" in given:
        return PowerLaw.of_soil(ground.c0, ground.m, ground.sigma_t)
    return PowerLaw.of_line(ground.cohesion, ground.friction_angle)


def hoek_brown_of(ground: Case) -> HoekBrown:
    return HoekBrown.of_rock_mass(ground.sigma_ci, ground.mi, ground.gsi, ground.disturbance)


def power_law_of(ground: Case) -> PowerLaw:
    """The envelope of a case or a layer as a power law, fitted if it is given by its GSI."""
    envelope = envelope_of(ground)
    if isinstance(envelope, PowerLaw):
        return envelope
    fit = fit_power_law(envelope, ground.gsi)
    return PowerLaw.of_rock(fit.A, fit.B, envelope.sigma_ci, fit.sigma_t)
