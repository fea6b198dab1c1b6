"""Results as one HTML file, which needs no network and no script."""

import base64
import datetime
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import xarray as xr
from markupsafe import Markup

import jaxtunnel
from jaxtunnel.errors import InputError
from jaxtunnel.storage.files import replacing, writable
from jaxtunnel.storage.netcdf import open_result

Result = xr.Dataset | str | PathLike[str]
_GENERATOR = b'<meta name="generator" content="jaxtunnel'
_LONG_WORD, _LONGER_WORD = 7, 12  # letters that each of a table's eight columns has room for, in 400 px and on A4


def report(
    results: Result | Iterable[Result] | Mapping[str, Result], path: str | PathLike[str], *, title: str | None = None
) -> None:
    """Write a calculation report: one HTML file, which opens offline and prints on A4.

    Results of design models on the same case table are reported together, with their long section. Drawing a governing
    case solves it again.

    Args:
        results: a result or its file, a list of them, or what `assess` returns.
        path: the report, whose name ends in .html.
        title: by default the result's own.
    """
    with ExitStack() as files:
        opened = [_opened(result, files) for result in _listed(results)]
        target = report_path(path, [Path(one.encoding["source"]) for one in opened if "source" in one.encoding])
        text = _page(opened, title)
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as draft:
        draft.write_text(text, "utf-8", "replace", newline="\n")


def report_path(path: Any, inputs: Iterable[Path]) -> Path:
    """Where to write a report. Its suffix keeps it off the tables and studies that no result knows the place of."""
    target = writable(path, inputs)
    if target.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"cannot write {path}: a report's name must end in .html. For a PDF, print it from a browser.")
    return target


def is_report(path: Path) -> bool:
    with path.open("rb") as file:
        return _GENERATOR in file.read(1024)


def _listed(results: Any) -> list[Any]:
    if isinstance(results, xr.Dataset | xr.DataArray | str | PathLike) or not isinstance(results, Iterable):
        return [results]
    if not (listed := list(results.values() if isinstance(results, Mapping) else results)):
        raise InputError("there is no result to report. Give at least one.")
    return listed


def _opened(result: Any, files: ExitStack) -> xr.Dataset:
    if isinstance(result, str | PathLike):
        return files.enter_context(open_result(Path(result)))
    if not isinstance(result, xr.Dataset):
        raise InputError(f"a report needs a result, as a Dataset or a file, and not a {type(result).__name__}.")
    if "jaxtunnel_format" not in result.attrs:
        raise InputError(
            "this Dataset is not a jaxtunnel result, or has lost its attributes. Give it as a run returns it."
        )
    if "status" not in result.data_vars or not result["status"].size:
        raise InputError("this Dataset has no case with a status, so a failed one could not be told. Keep the flags.")
    return result


def _page(results: list[xr.Dataset], title: str | None) -> str:
    from jaxtunnel.drive.sections import Drive, grouped
    from jaxtunnel.reports import drive, result  # which load matplotlib

    parts = [drive.part(group) if isinstance(group, Drive) else result.part(group) for group in grouped(results)]
    return _template().render(
        title=title or (parts[0].title if len(parts) == 1 else f"{len(parts)} calculations"),
        parts=parts,
        models=", ".join(dict.fromkeys(str(one.attrs.get("model", "")) for one in results)),
        version=jaxtunnel.__version__,
        date=datetime.date.today().isoformat(),
    )


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader(__package__, "templates")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "base64": _base64}
    environment.filters |= {"breakable": _breakable, "wrapping": _wrapping}
    return environment.get_template("page.html")


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _breakable(text: str) -> Markup:
    """Escaped, and free to wrap after an underscore."""
    return Markup("<wbr>").join(re.split(r"(?<=_)(?=\D)", text))


def _wrapping(text: str) -> str:
    """A cell's class. So that no table is widened, a long word may break on a telephone, and a longer one anywhere."""
    longest = max(map(len, re.split(r"\s|_(?=\D)", text)))
    return "longer" if longest > _LONGER_WORD else "long" if longest > _LONG_WORD else ""
