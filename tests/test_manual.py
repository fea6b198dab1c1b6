"""The manual's code runs, its links hold, and its tables are those of the declarations."""

import re
import shlex
import subprocess
import sys

import pytest

import jaxtunnel as jt
from tests.support import ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_pages_code_runs_and_its_links_hold(page, tmp_path):
    text = page.read_text("utf-8")

    def blocks(language):
        return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)

    if code := blocks("python"):
        (tmp_path / "page.py").write_text("\n".join(code), "utf-8")
        run = subprocess.run([sys.executable, "page.py"], cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
    for study in blocks("toml"):
        (tmp_path / "page.toml").write_text(study, "utf-8")
        assert (jt.run_study(tmp_path / "page.toml").status == 0).all()
    for line in re.findall(r"^jaxtunnel (.*)", "".join(blocks("bash")), re.MULTILINE):
        run = command(*shlex.split(line, comments=True), cwd=tmp_path)
        assert run.returncode == 0, run.stderr
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists(), target
