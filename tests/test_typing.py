"""What an editor, a type checker and `help` see of the package."""

import doctest
import functools
import inspect
import pydoc
import re
import subprocess
import sys
from typing import Annotated

import pytest

import jaxtunnel as jt
from reference.files import expected
from tests.support import ARCH, ROOT

# A line that ends in a comment must draw a message that holds the comment, and no other line may draw any.
SCRIPT = """
import jax
import jaxtunnel as jt

rock = {"A": 0.5, "B": 0.7, "sigma_ci": "10 MPa", "sigma_t": 100}
reveal_type(jt.sweep("roof_arch", rock))  # xarray.core.dataset.Dataset
jt.sweep("roof_arch", rock, gradient=["A"])  # Unexpected keyword argument "gradient"
jt.reliability(jt.roof_arch, rock)  # Missing named argument "failure"
jt.swep  # has no attribute "swep"

reveal_type(jt.roof_arch(**rock, unit_weight=25).height)  # Array
jt.roof_arch(**rock, unit_weight=25).hieght  # has no attribute "hieght"
jt.roof(span=8, rise=2, cover="20 m", thickness_1=5, cohesion_2=10, friction_angle=30, unit_weight=20).height
jt.roof(span=8, rise=2, cover=20, cohesoin_2=10)  # "cohesoin_2"
jax.grad(lambda weight: jt.roof_arch(**rock, unit_weight=weight).height)(25.0)

reveal_type(jt.face.work_equation(8.0, 3.0, diameter=10, unit_weight=20, cohesion=5, friction_angle=30))  # Array
jt.section.fields(diameter=10, cover=20, cohesion=5, friction_angle=30).stres  # has no attribute "stres"
reveal_type(jt.plot.chart(jt.run_study("study.toml")))  # Axes

jt.declare(parameters=[jt.Parameter("span", "m", "Width", above=0)], outputs=[], option=[])  # argument "option"
"""


def test_the_generated_files_are_current():
    stale = [path.name for path, text in expected().items() if not path.exists() or path.read_text("utf-8") != text]
    assert not stale, "run `python -m reference`"


@pytest.mark.slow
def test_mypy_catches_the_slips_in_a_users_script_and_nothing_else(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    words = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "script.py"]
    run = subprocess.run(words, capture_output=True, text=True, cwd=ROOT)
    said = {}
    for number, message in re.findall(r"script\.py:(\d+): (.*)", run.stdout):
        said[int(number)] = said.get(int(number), "") + message
    wanted = {number: line.partition("  # ")[2] for number, line in enumerate(SCRIPT.split("\n"), 1) if "  # " in line}
    assert said.keys() == wanted.keys(), run.stdout + run.stderr
    assert all(wanted[number] in said[number] for number in wanted), run.stdout


def test_help_and_the_signature_show_units_and_ranges():
    shown, keywords = pydoc.render_doc(jt.roof_arch), inspect.signature(jt.roof_arch).parameters
    assert "unit_weight (kN/m3, > 0): Total unit weight of the ground" in shown
    assert "height (m): Height of the block" in shown
    assert (keywords["support"].annotation, keywords["support"].default) == (Annotated[float, "kPa, >= 0"], 0)
    assert keywords["unit_weight"].default is inspect.Parameter.empty
    assert "layers" in inspect.signature(jt.roof).parameters
    listed = list(inspect.signature(jt.face.work_equation).parameters)
    assert listed == ["centre_height", "centre_setback", *inspect.signature(jt.face).parameters]


def test_a_wrapper_of_a_model_is_not_held_to_the_models_signature():
    @functools.wraps(jt.roof_arch)
    def by_density(density, **others):
        return jt.roof_arch(unit_weight=10 * density, **others)

    assert jt.sweep(by_density, ARCH | {"unit_weight": None, "density": 2}).height.item() == pytest.approx(15)


@pytest.mark.parametrize("name", [name for name in jt.__all__ if ">>>" in (getattr(jt, name).__doc__ or "")])
def test_a_docstrings_example_holds(name):
    example = doctest.DocTestParser().get_doctest(getattr(jt, name).__doc__, {"jt": jt}, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
