"""The exception for bad input, the warning for cautions, and help with misspelt names."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the cure."""


class SolveError(RuntimeError):
    """A solver on the host gives up on its case. A run flags the case, and goes on."""


class CautionWarning(UserWarning):
    """The result stands, but there is something to know before relying on it."""


@contextmanager
def located(where: object) -> Iterator[None]:
    """Puts a file's name, or a place in it, before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `name` most resembles, whatever its letter case, if any is close."""
    folded = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for an unknown name, with the nearest known one, or else all of them."""
    known = list(known)
    match = nearest(str(name), known)
    cure = f"Did you mean {match!r}?" if match else f"Choose from: {', '.join(known) or 'none'}."
    return InputError(f"unknown {kind} {name!r}. {cure}")


def one_of(kind: str, word: object, known: Iterable[str]) -> str:
    """The known keyword that `word` spells, in any letter case, and with spaces or hyphens for underscores."""
    known = list(known)
    if isinstance(word, str) and word in known:
        return word
    spellings = {_spelling(keyword): keyword for keyword in known}
    if _spelling(word) not in spellings:
        raise unknown(kind, word, known)
    return spellings[_spelling(word)]


def _spelling(word: object) -> str:
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", str(word)).strip().rstrip(".")).casefold()
