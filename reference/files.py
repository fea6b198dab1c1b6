"""The generated files, and what each should hold."""

from pathlib import Path

from jaxtunnel import catalogue
from reference.page import page
from reference.stub import stub
from validation.tables import with_declaration

ROOT = Path(__file__).parent.parent


def expected() -> dict[Path, str]:
    files = {ROOT / "jaxtunnel" / "__init__.pyi": stub(), ROOT / "docs" / "api.md": page()}
    for name in catalogue.names():
        path = ROOT / "docs" / "models" / f"{name}.md"
        begun = path.read_text("utf-8") if path.exists() else f"# `{name}`\n\n{catalogue.load(name).summary}"
        files[path] = with_declaration(begun, name)
    return files
