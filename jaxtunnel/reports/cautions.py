"""What to know before relying on a result: its cautions, and its flagged cases."""

from collections.abc import Iterator, Sequence

import xarray as xr

from jaxtunnel.reports import tables, words
from jaxtunnel.reports.blocks import Block, Column, Points, Text
from jaxtunnel.reports.places import Places, index_of
from jaxtunnel.reports.scanning import first_with, flag_counts

_MOST_FLAGGED = 200  # that are named, of a result too large to list
_MEANINGS = {
    "invalid_input": "A value is out of range, or the values cannot be together. It has no result",
    "not_converged": "The solver did not reach its accuracy or its target. That does not mean safe",
    "unstable": "Even the smallest block falls, or no pressure holds the ground",
    "no_block": "This mechanism cannot form, which says nothing of safety",
    "outcrop": "The block would cross the surface, which its mechanism does not allow for. It is only indicative",
}


def cautions_of(results: Sequence[xr.Dataset]) -> list[str]:
    """Each once. Among several models, one that only some raised begins with their names."""
    raised: dict[str, list[str]] = {}
    for result in results:
        for name in ("cautions", "original_cautions"):
            for line in str(result.attrs.get(name, "")).splitlines():
                raised.setdefault(line, []).append(result.attrs.get("model", ""))
    return [line if len(by) >= len(results) else f"{', '.join(by)}: {line}" for line, by in raised.items()]


def flagged_counts(result: xr.Dataset) -> dict[str, int]:
    """A failed case has the regime `unknown`, so none is counted twice."""
    counts = [flag_counts(result[name]) for name in ("status", "regime") if name in result.data_vars]
    return {word: count for each in counts for word, count in each.items() if word in _MEANINGS}


def cautions(results: Sequence[xr.Dataset], more: Sequence[str] = ()) -> Iterator[Block]:
    lines = [*cautions_of(results), *more]
    yield Points(lines) if lines else Text("No caution was raised.")
    flagged = [block for result in results for block in _flagged(result)]
    yield from flagged or [Text("No case is flagged.")]


def _flagged(result: xr.Dataset) -> Iterator[Block]:
    if not (counts := flagged_counts(result)):
        return
    model, broken = result.attrs.get("model", ""), str(result.attrs.get("broken_requirements", "")).splitlines()
    for word, count in counts.items():
        why = f" What is not met: {'; '.join(broken)}." if word == "invalid_input" and broken else ""
        yield Text(f"{_MEANINGS[word]}.{why}", f"{model}: {words.counted(count, 'case')} {word}.", True)
    found: dict[int, str] = {}
    for name in (name for name in ("status", "regime") if name in result.data_vars and result[name].dims):
        flag = result[name]
        for value, word in words.flag_words(flag).items():
            most = flag.size if tables.is_listed(flag) else _MOST_FLAGGED // len(counts)
            found |= dict.fromkeys(first_with(flag, [value], most), word) if word in counts else {}
    if found:
        order, places, total = sorted(found), Places(result), sum(counts.values())
        keys = [places.column(dim, index) for dim, index in index_of(result["status"], order).items()]
        which = (
            "The flagged cases" if len(found) == total else f"The first {len(found):,} of the {total:,} flagged cases"
        )
        yield from tables.in_pieces(f"{which} of {model}", keys, [Column("Flag", [found[index] for index in order])])
