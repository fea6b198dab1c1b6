"""Factors are from the definitions: 0.3048 m to the foot, 0.45359237 kg to the pound, and g = 9.80665 m/s²."""

import jax
import pint
import pytest
import xarray as xr

import jaxtunnel as jt
from jaxtunnel.core.units import Pure, read_quantity, standard_unit

G, FOOT = 9.80665, 0.3048
POUND = 0.45359237 * G / 1000  # kN
SPELLINGS = [
    ("m", FOOT, "ft FT feet ft. foot"),
    ("m", FOOT / 12, "in inch INCHES"),
    ("m", 1, "M metres mbgl м"),
    ("kPa", 1000, "MPa mpa MPA МПа N/mm² N/mm^2 MN/m2 megapascal"),
    ("kPa", POUND / FOOT**2, "psf PSF lb/ft2 lbf/ft² lbs/ft**2"),
    ("kPa", 1000 * POUND / FOOT**2, "ksf kips/ft2"),
    ("kPa", 2000 * POUND / FOOT**2, "tsf"),
    ("kPa", 144 * POUND / FOOT**2, "psi lb/in2"),
    ("kPa", G, "t/m2 T/m² tf/m2 ton/m2 Tn/m2 TN/m2 Mp/m2 t/mq тс/м2"),
    ("kPa", 10 * G, "kg/cm2 Kg/cmq kgf/cm2 kp/cm² at"),
    ("kPa", 100, "bar daN/cm2"),
    ("kN/m3", G, "t/m3 Mg/m3 g/cm3 gr/cm3 g/cc tons/m3"),
    ("kN/m3", G / 1000, "kg/m3 KG/M3"),
    ("kN/m3", POUND / FOOT**3, "pcf lb/ft3"),
    ("kN/m3", 1, "KN/M3 kN·m⁻³ kN.m-3 kN/(m3) kN/mc кН/м3"),
    ("degree", 1, "° º deg. DEG degrés grados"),
    ("degree", 0.9, "gon"),
    ("1", 0.01, "% pct percent"),
    ("Hz", 1, "1/s cps hz"),
]


@pytest.mark.parametrize(("unit", "size", "spellings"), SPELLINGS)
def test_a_unit_is_read_as_an_engineer_means_it(unit, size, spellings):
    found = {text: read_quantity("x", f"2 {text}", unit) for text in spellings.split()}
    assert found == pytest.approx(dict.fromkeys(found, 2 * size), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("30 Grad", "degree", "deg or gon"),
        ("30 grade", "degree", "deg or gon"),
        ("2 ton/ft2", "kPa", "short ton or a long ton"),
        ("30 mPa", "kPa", "letter case"),
        ("2.5 mg/m3", "kN/m3", "letter case"),
        ("5 mt", "m", "metres or tonnes"),
        ("5 pm", "m", "unknown unit"),
        ("5 mAOD", "m", "unknown unit"),
        ("3 dB", "1", "unknown unit"),
        ("30 %", "degree", "wrong kind"),
        ("2 t/m2", "kN/m3", "wrong kind"),
        ("6 rad/s", "Hz", "wrong kind"),
        ("1,5 MPa", "kPa", "decimal point"),
    ],
)
def test_a_unit_that_could_mislead_is_refused(text, unit, cause):
    with pytest.raises(jt.InputError, match=cause):
        read_quantity("x", text, unit)


def test_an_index_is_no_percentage_and_a_seismic_coefficient_is_an_acceleration():
    with pytest.raises(jt.InputError, match="gsi is an index"):
        jt.sweep("rock_mass", {"gsi": "50 %", "mi": 10, "sigma_ci": 3e4, "unit_weight": 25, "cover": 50})
    found = [read_quantity("kh", text, "1", Pure.GRAVITIES) for text in ("0.2 g", "20 %g", f"{G / 5} m/s2", "20%")]
    assert found == pytest.approx([0.2] * 4)


@pytest.mark.parametrize(
    ("given", "standard"),
    [("cm2", "m2"), ("kip*ft", "kN m"), ("MPa/m", "kN/m3"), ("l/min", "m3/s"), ("1/ft", "1/m"), ("kg", None)],
)
def test_any_unit_of_force_length_and_time_has_a_standard_one(given, standard):
    assert standard_unit(given) == standard


def test_a_direct_call_converts_a_value_that_carries_a_unit_even_under_grad():
    quantity = pint.UnitRegistry().Quantity

    def height(sigma_t):
        return jt.roof_arch(A=0.5, B=0.5, sigma_ci=1e4, sigma_t=sigma_t, unit_weight=20).height

    assert height(xr.DataArray(1.0, attrs={"units": "bar"})) == pytest.approx(3 * 100 / 20)
    assert jax.grad(lambda bars: height(quantity(bars, "bar")))(1.0) == pytest.approx(3 * 100 / 20)
    with pytest.raises(jt.InputError, match="sigma_t: meter is the wrong kind"):
        height(quantity(1, "m"))
