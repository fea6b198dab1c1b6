"""The command line. Each command imports what it needs, so that help and errors come at once."""

import atexit
import gc
import json
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import jaxtunnel
from jaxtunnel import catalogue
from jaxtunnel.errors import CautionWarning, InputError, located

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
_SCHEDULER_TIMEOUT = 15  # seconds
_NEW_OBJECTS = 200_000  # between searches for cycles, where Python's own 700 costs a second of a first run


def _output(meaning: str) -> Any:
    return typer.Option("--output", "-o", help=meaning)


def _show_version(asked: bool) -> None:
    if asked:
        print(jaxtunnel.__version__)
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """The support that a tunnel's roof and face need, by limit analysis."""


@app.command()
def assess(
    table: Path,
    parameters: Annotated[list[str] | None, typer.Argument(help="name=value, for what all the rows share")] = None,
    models: Annotated[str | None, typer.Option(help="By default face,face_wedge,section. Also heading, roof.")] = None,
    output: Annotated[Path | None, _output("The report. By default TABLE.html.")] = None,
    title: Annotated[str | None, typer.Option(help="By default the line above the table's header.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="Address of a Dask scheduler.")] = None,
) -> None:
    """Run the design models on each row of a table, and write a report, with their results beside it.

    What the file leaves open is settled as name=value too: labels=Q,RQD decimal=, sheet=Drive encoding=cp1250
    """
    from jaxtunnel.reports.drive import findings
    from jaxtunnel.study.assessment import result_path

    given, output = _by_name(parameters), output or _report_beside(table)
    reading = {name: given.pop(name) for name in ("labels", "sheet", "encoding", "decimal") if name in given}
    if "labels" in reading:  # which may be typed as a message shows them, in brackets and quotes
        reading["labels"] = [label.strip(" []'\"") for label in reading["labels"].split(",")]
    with _cluster(scheduler) as client:
        running: dict[str, Any] = {"client": client, "progress": sys.stderr.isatty()}
        results = jaxtunnel.assess(table, given, output=output, models=models, title=title, **reading, **running)
    print(*findings(results.values()), sep="\n")
    print(f"wrote {output}, from {', '.join(result_path(output, name).name for name in results)}")


@app.command(name="report")
def write_report(
    results: list[Path],
    output: Annotated[Path | None, _output("The report. By default RESULT.html.")] = None,
    title: Annotated[str | None, typer.Option(help="By default the result's own.")] = None,
) -> None:
    """Write result files as one calculation report, in HTML."""
    if tables := [path for path in results if path.suffix.lower() in (".csv", ".xlsx")]:
        raise InputError(f"{tables[0]} is a table, and no result. Give it to `jaxtunnel assess`.")
    jaxtunnel.report(results, output := output or _report_beside(results[0]), title=title)
    print(f"wrote {output}")


@app.command()
def run(
    study: Path,
    output: Annotated[Path | None, _output("The result file. By default results/STUDY.nc.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="Address of a Dask scheduler.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the size and the time, and stop.")] = False,
) -> None:
    """Run a study file. If it is interrupted, the same command goes on from where it stopped."""
    from jaxtunnel.engine import devices
    from jaxtunnel.engine.run import check_room, estimate_seconds, result_bytes
    from jaxtunnel.problem import limits
    from jaxtunnel.reports.scanning import flag_counts
    from jaxtunnel.study import report
    from jaxtunnel.study.file import read_study

    begun, output = time.perf_counter(), output or Path("results", f"{study.stem}.nc")
    read = read_study(study)
    job, sizes = read.job, read.job.grid.sizes if read.job.finish is None else read.job.problem.grid.sizes
    cases = job.grid.size if job.finish is None else job.problem.grid.size
    shape = " x ".join(f"{dim} {size:,}" for dim, size in sizes.items())
    headline = f"{job.problem.subject.name}: {cases:,} case{'s' * (cases > 1)}{f' ({shape})' if shape else ''}"
    reading = job.attributes.get("case_table", "").splitlines()
    reading += [f"defaults: {'; '.join(job.problem.defaults)}"] if job.problem.defaults else []
    with located(study):
        if dry_run:
            for caution in job.problem.cautions:
                warnings.warn(caution, CautionWarning, stacklevel=1)
            print(headline, *reading, sep="\n")
            print(f"size: {limits.size_in_words(result_bytes(job))}, {result_bytes(job):,} bytes")
            check_room(job, output)
            if read.surrogate:
                solves = read.surrogate.plan.job
                print(f"surrogate_coverage: {job.attributes['surrogate_coverage']}")
                print(
                    f"estimated time: {estimate_seconds(solves):,.2f} s for the surrogate's {solves.grid.size:,} solves"
                )
                return
            print(f"estimated time: {estimate_seconds(job):,.2f} s on {devices.describe()}, once compiled")
            return
        with _cluster(scheduler) as client:
            result = read.run(output, client, progress=True)
    with result:
        print(headline, *reading, sep="\n")
        print(f"{time.perf_counter() - begun:.1f} s on {result.attrs['device']}, in {result.attrs['precision']}")
        for name, flag in result.data_vars.items():
            if "flag_meanings" in flag.attrs:
                print(f"{name}: " + ", ".join(f"{n:,} {word}" for word, n in flag_counts(flag).items()))
        for requirement in result.attrs.get("broken_requirements", "").splitlines():
            print(f"invalid_input: {requirement}")
        for name in ("surrogate", "surrogate_error", "surrogate_coverage", "surrogate_check"):
            if name in result.attrs:
                print(f"{name}: {result.attrs[name]}")
        _print_table(report.ranges(result))
    print(f"wrote {output} ({limits.size_in_words(output.stat().st_size)})")
    if scheduler is None and (idle := devices.idle_gpu_warning()):
        warnings.warn(idle, CautionWarning, stacklevel=1)


@app.command()
def solve(
    model: str,
    parameters: Annotated[list[str] | None, typer.Argument(help="name=value, as in sigma_ci=30MPa")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    draw: Annotated[bool, typer.Option("--plot", help="Draw the block.")] = False,
    output: Annotated[Path | None, _output("The picture. By default MODEL.png.")] = None,
) -> None:
    """Solve one case."""
    from jaxtunnel.study import report

    result = jaxtunnel.sweep(model, _by_name(parameters))
    if broken := result.attrs.get("broken_requirements"):
        raise InputError(f"this case cannot be: {'; '.join(broken.splitlines())}.")
    values = report.one_case(result)
    if as_json:
        print(json.dumps(values, indent=2))
    else:
        shown = {name: f"{v:.6g}" if isinstance(v, float) else v or "-" for name, v in values.items()}
        units = {name: "" if result[name].units == "1" else result[name].units for name in values}
        _print_table([("Output", "Value", "Unit"), *((name, shown[name], units[name]) for name in values)])
        if defaults := result.attrs.get("defaults"):
            print(f"\ndefaults: {defaults}")
    if draw or output:
        _save(jaxtunnel.plot.block(result), output or Path(f"{model}.png"))


@app.command()
def models(model: Annotated[str | None, typer.Argument()] = None) -> None:
    """List the models, or one model's parameters, units, ranges and outputs."""
    if model is None:
        _print_table([("Model", "Gives"), *((name, catalogue.load(name).summary) for name in catalogue.names())])
        return
    from jaxtunnel.study import report

    found = catalogue.load(model)
    print(f"{model}: {found.summary}")
    for table in report.declaration(found):
        _print_table(table)
    if other_names := report.other_names(found):
        _print_table(other_names)
    if found.by_layer:
        print("\nLayers are numbered from the surface down, as unit_weight_2. With no number, a name is for all.")
    for requirement in found.requirements:
        print(f"Requirement: {requirement.text}.")


@app.command()
def plot(result: Path, output: Annotated[Path | None, _output("The picture. By default RESULT.png.")] = None) -> None:
    """Draw a result file."""
    from jaxtunnel.storage.files import writable
    from jaxtunnel.storage.netcdf import open_result

    writable(output := output or result.with_suffix(".png"), [result])
    with open_result(result) as dataset, located(result):
        _save(jaxtunnel.plot.overview(dataset), output)


@app.command()
def export(result: Path, output: Annotated[Path | None, _output("The table. By default RESULT.csv.")] = None) -> None:
    """Write a result file as CSV, with one row for each case."""
    from jaxtunnel.storage.netcdf import open_result
    from jaxtunnel.study.export import is_export

    with open_result(result) as dataset:
        if output is None:
            output = result.with_suffix(".csv")
            if output.is_file() and not is_export(output):
                raise InputError(f"{output} exists, and is no earlier export. Choose the output with -o.")
        jaxtunnel.export_csv(dataset, output)
    print(f"wrote {output}")


@app.command()
def examples(
    name: Annotated[str | None, typer.Argument()] = None,
    output: Annotated[Path, _output("The folder to copy into.")] = Path(),
) -> None:
    """List the example studies and tables, or copy one out."""
    from jaxtunnel.study import examples

    if name is None:
        _print_table([("Example", "Shows"), *((key, examples.title(p)) for key, p in examples.every().items())])
    for path in examples.copy(name, output) if name else ():
        print(f"wrote {path}")


def _by_name(words: Sequence[str] | None) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for word in words or ():
        name, equals, value = word.partition("=")
        if not equals or name in given:
            cure = "is given twice" if equals else "is not name=value. Write a unit as sigma_ci=30MPa"
            raise InputError(f"{name!r} {cure}.")
        given[name] = value
    return given


def _report_beside(source: Path) -> Path:
    """The report's default name, under which it replaces only an earlier one."""
    from jaxtunnel.reports.page import is_report

    if not source.name:
        raise InputError(f"{source} is a folder. Give the name of a file.")
    if (path := source.with_suffix(".html")).is_file() and not is_report(path):
        raise InputError(f"{path} exists, and is no earlier report. Choose the output with -o.")
    return path


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client

        client = Client(address, timeout=_SCHEDULER_TIMEOUT)
    except ImportError:
        raise InputError('--scheduler needs Dask. Install the extra: pip install ".[dask]"') from None
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print()
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _save(axes: Any, output: Path) -> None:
    from jaxtunnel.plot.style import save

    save(axes.figure, output)
    print(f"wrote {output}", file=sys.stderr)


def main() -> None:
    """Bad input exits with status 2, and a failure of the system with 1. Neither prints a traceback."""
    gc.set_threshold(_NEW_OBJECTS)
    atexit.register(gc.freeze)  # spares a last search, on the way out
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        app(prog_name="jaxtunnel")
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
