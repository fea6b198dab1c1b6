"""The examples: `sweeps/` of a checkout, which a wheel carries inside the package."""

import re
import shutil
from pathlib import Path

from jaxtunnel.errors import InputError, unknown


def _files(pattern: str) -> dict[str, Path]:
    here = Path(__file__).parent
    folder = here / "sweeps" if (here / "sweeps").is_dir() else here.parent.parent / "sweeps"
    return {path.stem: path for path in sorted(folder.glob(pattern))}


def studies() -> dict[str, Path]:
    return _files("*.toml")


def _tables_of(study: Path) -> list[Path]:
    return [study.with_name(name) for name in re.findall(r'^cases = "(.+?)"', study.read_text("utf-8"), re.MULTILINE)]


def every() -> dict[str, Path]:
    """The tables that need no study, which are for `assess`, and then the studies."""
    named = {table for study in studies().values() for table in _tables_of(study)}
    return {name: table for name, table in _files("*.csv").items() if table not in named} | studies()


def title(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].lstrip("# ").rstrip(",")


def copy(name: str, folder: Path) -> list[Path]:
    """Copies an example and any table that it names into a folder, and returns the copies. It overwrites nothing."""
    name = name.removesuffix(".toml").removesuffix(".csv")
    if name not in every():
        raise unknown("example", name, every())
    sources = [every()[name], *_tables_of(every()[name])]
    for source in sources:
        if (folder / source.name).exists():
            raise InputError(f"{folder / source.name} exists already. Move it, or copy to another folder with -o.")
    folder.mkdir(parents=True, exist_ok=True)
    return [Path(shutil.copyfile(source, folder / source.name)) for source in sources]
