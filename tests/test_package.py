import ast
import subprocess
import sys

import pytest

from tests.support import ROOT

MECHANICS = {"errors", "numerics", "core"}
ASKING = MECHANICS | {"catalogue", "machine", "process", "problem"}
RUNNING = ASKING | {"storage", "engine"}
MAY_IMPORT = {  # as the table in docs/architecture.md has it
    "numerics": set(),
    "core": {"errors", "machine", "numerics"},
    "ground": MECHANICS,
    "bounds": {"errors"},
    "mechanisms": MECHANICS | {"ground", "bounds"},
    "problem": ASKING,
    "storage": {"errors", "core", "problem"},
    "engine": RUNNING,
    "analysis": RUNNING,
    "drive": {"catalogue", "core"},
    "plot": RUNNING | {"drive"},
    "reports": RUNNING | {"drive", "plot"},
    "surrogates": RUNNING | {"analysis"},
    "study": RUNNING | {"analysis", "surrogates", "drive", "reports"},
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from (f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".") for alias in node.names)


def test_every_package_is_in_the_table():
    assert {path.parent.name for path in (ROOT / "jaxtunnel").glob("*/__init__.py")} == MAY_IMPORT.keys()


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_point_one_way(layer):
    names = [name for path in (ROOT / "jaxtunnel" / layer).rglob("*.py") for name in imported(path)]
    assert {name[1] for name in names if name[0] == "jaxtunnel" and name[1:]} <= MAY_IMPORT[layer] | {layer}
    if layer in ("numerics", "core", "ground", "bounds", "mechanisms"):
        assert not {name[0] for name in names} & {"xarray", "netCDF4", "pathlib", "matplotlib"}


def test_importing_loads_nothing_heavy_and_changes_no_setting():
    code = (
        "import sys, jaxtunnel as jt; assert not {'jax', 'xarray', 'matplotlib'} & sys.modules.keys();"
        "import jax; before = dict(jax.config.values); [getattr(jt, name) for name in jt.__all__];"
        "assert all(jax.config.values[name] == value for name, value in before.items())"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
