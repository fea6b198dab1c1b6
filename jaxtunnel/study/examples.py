"""The example studies: `sweeps/` of a checkout, which a wheel carries inside the package."""

import re
import shutil
from pathlib import Path

from jaxtunnel.errors import InputError, unknown


def studies() -> dict[str, Path]:
    here = Path(__file__).parent
    folder = here / "sweeps" if (here / "sweeps").is_dir() else here.parent.parent / "sweeps"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def title(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].lstrip("# ")


def copy(name: str, folder: Path) -> list[Path]:
    """Copies a study and its case table into a folder, and returns the copies. It overwrites nothing."""
    name = name.removesuffix(".toml")
    if name not in studies():
        raise unknown("example", name, studies())
    study = studies()[name]
    tables = re.findall(r'^cases = "(.+?)"', study.read_text("utf-8"), re.MULTILINE)
    sources = [study, *(study.with_name(table) for table in tables)]
    for source in sources:
        if (folder / source.name).exists():
            raise InputError(f"{folder / source.name} exists already. Move it, or copy to another folder with -o.")
    folder.mkdir(parents=True, exist_ok=True)
    return [Path(shutil.copyfile(source, folder / source.name)) for source in sources]
