"""Published tables in, and Markdown tables out."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from jaxtunnel import catalogue
from jaxtunnel.study.report import declaration

_HEADING = "## Parameters and outputs"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def with_declaration(page: str, name: str) -> str:
    """A model's page, whose last section is rewritten from the model's declaration."""
    model = catalogue.load(name)
    parts = [table(rows[0], [(f"`{row[0]}`", *row[1:]) for row in rows[1:]]) for rows in declaration(model)]
    if model.requirements:
        parts.append("A case is `invalid_input` unless it meets these conditions:")
        parts.append("\n".join(f"- {requirement.text}" for requirement in model.requirements))
    return page.partition(_HEADING)[0].rstrip() + "\n\n" + "\n\n".join([_HEADING, *parts]) + "\n"


def published(name: str) -> np.ndarray:
    """The rows of a file in tests/data, under its comments and its header."""
    lines = (Path(__file__).parent.parent / "tests" / "data" / name).read_text("utf-8").splitlines()
    return np.loadtxt([line for line in lines if not line.startswith("#")][1:], delimiter=",")
