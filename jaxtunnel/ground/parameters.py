"""The parameters that several models share, and the envelope that a set of them selects."""

import math
from dataclasses import replace
from functools import reduce

import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.binding import THICKNESS
from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, OneOf, Parameter, Requirement
from jaxtunnel.core.units import Pure
from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw
from jaxtunnel.ground.power_fit import POOR_ROCK_GSI, fit_power_law

UNIT_WEIGHT = Parameter(
    "unit_weight",
    "kN/m3",
    "Total unit weight of the ground",
    above=0,
    aliases=(
        "γ",
        "γt",
        "γ total",
        "γ bulk",
        "bulk unit weight",
        "total unit weight",
        "unit wt",
        "specific weight",
        "Wichte",
        "poids volumique",
        "peso específico",
    ),
    doubtful=("γ'", "γ sat", "γ d", "density", "bulk density", "ρ", "rho", "weight"),
)
WATER_UNIT_WEIGHT = Parameter(
    "water_unit_weight",
    "kN/m3",
    "Unit weight of water",
    at_least=0,
    default=9.81,
    aliases=("γw", "γ water", "unit weight of water", "unit weight water"),
)
SUPPORT = Parameter(
    "support",
    "kPa",
    "Support pressure on the roof",
    at_least=0,
    default=0,
    aliases=("support pressure", "Stützdruck", "Ausbauwiderstand"),
    doubtful=("q", "p", "p_i", "p_s", "σ_s", "pressure", "internal pressure", "lining pressure"),
)
SURCHARGE = Parameter(
    "surcharge",
    "kPa",
    "Pressure on the ground surface",
    at_least=0,
    default=0,
    aliases=(
        "surcharge load",
        "surcharge pressure",
        "surface load",
        "surface pressure",
        "surface surcharge",
        "Auflast",
        "sobrecarga",
        "sovraccarico",
    ),
    doubtful=("q", "q0", "q_s", "p", "p0", "σ_s", "load", "live load", "traffic load"),
)
COVER = Parameter(
    "cover",
    "m",
    "Depth of the crown below the surface",
    above=0,
    aliases=(
        "cover depth",
        "depth of cover",
        "crown depth",
        "depth to crown",
        "overburden depth",
        "Überdeckung",
        "couverture",
        "copertura",
    ),
    doubtful=("C", "H", "depth", "tunnel depth", "overburden"),
)
SPAN = Parameter(
    "span",
    "m",
    "Width of the opening, or diameter of a chamber",
    above=0,
    aliases=("width", "tunnel width", "tunnel span", "roof span", "Spannweite"),
    doubtful=("D", "W", "L", "diameter"),
)
RISE = Parameter(
    "rise",
    "m",
    "Height of the elliptical roof: 0 is flat, half the span a circle",
    at_least=0,
    aliases=("arch rise", "roof rise", "Stich"),
    doubtful=("f", "height"),
)
WATER_TABLE = Parameter(
    "water_table",
    "m",
    "Depth of the water table; negative for ponded water",
    optional=True,
    aliases=(
        "water table depth",
        "depth to water",
        "depth to water table",
        "depth to groundwater",
        "groundwater depth",
        "water depth below ground",
        "zw",
        "Flurabstand",
    ),
    doubtful=(
        "GWL",
        "GWT",
        "GW",
        "WL",
        "WT",
        "hw",
        "water",
        "water level",
        "water depth",
        "groundwater",
        "groundwater level",
        "groundwater table",
        "phreatic level",
        "piezometric level",
        "Grundwasser",
        "Grundwasserstand",
        "nappe",
        "nivel freático",
        "falda",
    ),
)
DIAMETER = Parameter(
    "diameter",
    "m",
    "Diameter of the tunnel",
    above=0,
    aliases=("D", "Ø", "dia", "tunnel diameter", "Durchmesser", "diamètre", "diámetro"),
)
WALL_HEIGHT = Parameter(
    "wall_height",
    "m",
    "Height of the straight walls",
    at_least=0,
    default=0,
    aliases=("side wall height", "height of walls", "Ulmenhöhe"),
    doubtful=("wall", "walls", "hw", "height"),
)
INVERT_DEPTH = Parameter(
    "invert_depth",
    "m",
    "Depth of the elliptical invert; 0 is flat",
    at_least=0,
    default=0,
    aliases=("invert rise", "invert sag", "Sohlstich"),
    doubtful=("invert", "depth of invert", "depth to invert", "invert level"),
)
DRAWDOWN = Parameter(
    "drawdown",
    "1",
    "0 for a sealed opening, and 1 for a drain",
    at_least=0,
    at_most=1,
    default=0,
    aliases=("drawdown ratio", "degree of drawdown", "degree of drainage"),
    doubtful=("drainage", "drained"),
)
FACE_DRAWDOWN = replace(DRAWDOWN, meaning="0 for a sealed face, and 1 for an open one that drains")
FACE_KH = Parameter(
    "kh",
    "1",
    "Horizontal acceleration of the ground towards the tunnel, in g",
    at_least=0,
    default=0,
    pure=Pure.GRAVITIES,
    aliases=("horizontal seismic coefficient",),
    doubtful=("PGA", "ah"),
)
SUPPORT_UNIT_WEIGHT = Parameter(
    "support_unit_weight",
    "kN/m3",
    "Unit weight of what supports the face: 0 for air, about 12 for slurry, 13 to 16 for earth paste",
    at_least=0,
    default=0,
    aliases=(
        "slurry unit weight",
        "unit weight of slurry",
        "support medium unit weight",
        "unit weight of support medium",
        "γ slurry",
        "γ support",
        "Suspensionswichte",
    ),
    doubtful=("γs", "γf", "slurry", "slurry density", "support density", "muck density"),
)
LAYER_THICKNESS = replace(THICKNESS, meaning=f"{THICKNESS.meaning}, and 0 is absent", above=-math.inf, at_least=0)
COHESION_GRADIENT = Parameter(
    "cohesion_gradient",
    "kPa/m",
    "Gain in cohesion with depth below the layer's top",
    at_least=0,
    default=0,
    aliases=(
        "dc/dz",
        "dcu/dz",
        "dsu/dz",
        "strength gradient",
        "su gradient",
        "cu gradient",
        "cohesion increment",
        "c inc",
        "su inc",
    ),
    doubtful=("ρ", "rho", "k", "gradient"),
)
TENSION_CUTOFF = Parameter(
    "tension_cutoff",
    "kPa",
    "Most effective tension that the ground bears",
    at_least=0,
    optional=True,
    aliases=("tensile cutoff", "tension limit"),
    doubtful=("tension", "cutoff", "ft"),
)
RADIUS = Parameter(
    "radius", "m", "Radius of the tunnel", above=0, aliases=("R", "tunnel radius", "Halbmesser", "rayon")
)
DEPTH = Parameter(
    "depth",
    "m",
    "Depth of the tunnel's axis below the surface",
    above=0,
    aliases=("axis depth", "depth to axis", "z0"),
    doubtful=("H", "h", "tunnel depth"),
)
RU = Parameter(
    "ru",
    "1",
    "Pore pressure as a share of the overburden",
    at_least=0,
    below=1,
    default=0,
    aliases=("pore pressure ratio", "pore pressure coefficient", "pore water pressure ratio"),
    doubtful=("pore pressure", "u"),
)
CONVERGENCE = Parameter(
    "convergence",
    "m",
    "Inward movement of the tunnel's wall",
    at_least=0,
    aliases=("ΔR", "radial convergence"),
    doubtful=("u", "u0", "closure"),
)
TAN_BETA = Parameter(
    "tan_beta",
    "1",
    "Tangent of the ground's angle of influence",
    above=0,
    pure=Pure.INDEX,
    aliases=("tan β",),
    doubtful=("β", "angle of influence"),
)
STRENGTH_FACTOR = Parameter(
    "strength_factor",
    "1",
    "Factor that divides the shear strength",
    above=0,
    default=1,
    aliases=("SRF", "strength reduction factor"),
    doubtful=("F", "FS", "FoS", "SF", "factor of safety", "safety factor", "partial factor", "γM"),
)

_SIGMA_CI = Parameter(
    "sigma_ci",
    "kPa",
    "Uniaxial compressive strength of the intact rock",
    above=0,
    aliases=(
        "UCS",
        "intact UCS",
        "uniaxial compressive strength",
        "unconfined compressive strength",
        "intact strength",
        "sigci",
        "σc",
    ),
    doubtful=("qu", "compressive strength", "σcm"),
)
_SIGMA_T = Parameter(
    "sigma_t",
    "kPa",
    "Tensile strength of the ground, as a magnitude",
    aliases=("tensile strength", "sigt", "σtm", "Zugfestigkeit"),
)

ROCK_POWER_LAW = (
    Parameter("A", "1", "Coefficient of the power-law envelope", above=0),
    Parameter("B", "1", "Exponent of the power-law envelope", above=0, at_most=1),
    _SIGMA_CI,
    replace(_SIGMA_T, at_least=0),
)
SOIL_POWER_LAW = (
    Parameter("c0", "kPa", "Shear strength at zero normal stress", above=0, aliases=("initial cohesion",)),
    Parameter(
        "m",
        "1",
        "Curvature of the envelope; 1 is a straight line",
        at_least=1,
        pure=Pure.INDEX,
        aliases=("nonlinear coefficient",),
    ),
    replace(_SIGMA_T, above=0),
)
MOHR_COULOMB = (
    Parameter(
        "cohesion",
        "kPa",
        "Effective cohesion",
        at_least=0,
        aliases=("c", "c'", "effective cohesion", "Kohäsion", "cohésion", "cohesión", "coesione"),
        doubtful=("cu", "su", "undrained shear strength"),
    ),
    Parameter(
        "friction_angle",
        "degree",
        "Effective friction angle",
        above=0,
        below=90,
        aliases=(
            "φ",
            "φ'",
            "effective friction angle",
            "angle of friction",
            "angle of internal friction",
            "internal friction angle",
            "angle of shearing resistance",
            "Reibungswinkel",
            "angle de frottement",
        ),
        doubtful=("Ø", "friction"),
    ),
)
HOEK_BROWN = (
    _SIGMA_CI,
    Parameter(
        "mi",
        "1",
        "Hoek-Brown constant of the intact rock",
        above=0,
        pure=Pure.INDEX,
        aliases=("Hoek-Brown constant",),
        doubtful=("mb",),
    ),
    Parameter(
        "gsi",
        "1",
        "Geological Strength Index",
        at_least=0,
        at_most=100,
        pure=Pure.INDEX,
        aliases=("geological strength index",),
    ),
    Parameter(
        "disturbance",
        "1",
        "Hoek-Brown disturbance factor D",
        at_least=0,
        at_most=1,
        default=0,
        aliases=("D", "disturbance factor", "damage factor", "blast damage factor", "D factor", "Störungsfaktor"),
    ),
)

ANY_ENVELOPE = OneOf(
    {
        "Hoek-Brown": HOEK_BROWN,
        "Mohr-Coulomb": MOHR_COULOMB,
        "rock power law": ROCK_POWER_LAW,
        "soil power law": SOIL_POWER_LAW,
    }
)
_CLAY_OR_SAND = MOHR_COULOMB[0], replace(MOHR_COULOMB[1], above=-math.inf, at_least=0)
ANY_ENVELOPE_OR_CLAY = OneOf({**ANY_ENVELOPE.sets, "Mohr-Coulomb": _CLAY_OR_SAND})  # friction_angle may be 0
POWER_LAW_OR_FIT = OneOf({"rock power law": ROCK_POWER_LAW, "fitted from GSI": HOEK_BROWN})


def _outweighs_its_water(case: Case) -> Array:
    base, checks = 0.0, [jnp.asarray(True)]
    for layer in case.layers if case.water_table is not None else ():
        thickness = jnp.inf if layer.thickness is None else layer.thickness
        base += thickness
        checks.append((case.water_table >= base) | (thickness == 0) | (layer.unit_weight >= case.water_unit_weight))
    return reduce(jnp.logical_and, checks)


OUTWEIGHS_ITS_WATER = Requirement(
    "below the water table, unit_weight must be at least water_unit_weight", _outweighs_its_water
)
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
