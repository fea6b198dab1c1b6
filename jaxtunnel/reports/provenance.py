"""What reproduces a result."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import xarray as xr

from jaxtunnel.reports.blocks import Block, Code, Column, Points, Table, Text

_FACTS = {
    "jaxtunnel_version": "jaxtunnel",
    "jax_version": "JAX",
    "device": "Device",
    "precision": "Precision",
    "seed": "Seed",
    "case_table_sha256": "SHA-256 of the table",
}


def provenance(results: Sequence[xr.Dataset]) -> Iterator[Block]:
    def distinct(name: str) -> list[str]:
        return list(dict.fromkeys(text for result in results if (text := str(result.attrs.get(name, "")))))

    files = [Path(result.encoding["source"]).name for result in results if "source" in result.encoding]
    facts = {f"Result file{'s' * (len(files) > 1)}": files} | {label: distinct(name) for name, label in _FACTS.items()}
    facts = {
        label: values for label, values in facts.items() if values and (label != "Seed" or distinct("distributions"))
    }
    yield Table(
        "What computed the results",
        [Column("Item", list(facts)), Column("Value", [", ".join(v) for v in facts.values()])],
    )
    for command in distinct("command"):
        yield from (Text("This command repeats the calculation, in the folder of the table:"), Code(command))
    for study in distinct("study"):
        yield from (
            Text("Save this study as study.toml, beside any table that it names, and run: jaxtunnel run study.toml"),
            Code(study),
        )
    if not all(result.attrs.get("command") or result.attrs.get("study") for result in results):
        yield Text("A run from Python has no study text. Its result file holds every input.")
    for reading in distinct("case_table"):
        yield from (Text("The table was read as follows."), Points(reading.splitlines()))
