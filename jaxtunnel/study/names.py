"""The parameters that a heading may name: by their own names, or by their usual symbols and other names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from jaxtunnel.catalogue import DESIGN_MODELS
from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.units import NO_UNIT, fits
from jaxtunnel.errors import nearest
from jaxtunnel.problem.subject import ModelSubject, Subject

_LONGEST = 120  # characters of a heading that could name a parameter
_LIKENESS = 0.75  # of a heading to a parameter's name, from which it counts as a misspelling
_ALIAS_LIKENESS = 0.85
_SHORTEST_WORD = 4  # letters of an alias that means something among other words
_BRACKETED = re.compile(r"(.*?)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|\{([^{}]*)\})[\s:*]*", re.DOTALL)
LAYER = re.compile(r"(?i)(?:(?:of|in)\s+)?(?:layer|stratum|schicht|couche)[\W_]*([1-9]\d?)(?!\d)")
_PRIMES = str.maketrans(dict.fromkeys("′’ʹ´`", "'"))
_GREEK = str.maketrans({"γ": "gamma", "φ": "phi", "σ": "sigma", "ς": "sigma", "ν": "nu", "β": "beta", "ɸ": "phi"})


class Sureness(IntEnum):
    DOUBTFUL = 1
    USUAL = 2
    EXACT = 3


class Match(NamedTuple):
    name: str
    unit: str  # as the heading gives it, or ""
    sureness: Sureness
    same_case: bool = True  # as a one-letter symbol is declared


def plain(text: str) -> str:
    return re.sub(r"\W+", "_", _normal(text)).strip("_").casefold()


def split(text: str) -> tuple[str, str]:
    """A heading's words, and what stands in the brackets at its end."""
    text = _normal(text)
    match = _BRACKETED.fullmatch(text) if len(text) <= _LONGEST else None
    return (match[1], (match[2] or match[3] or match[4] or "").strip()) if match else (text, "")


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text.translate(_PRIMES).replace("º", "°").replace("˚", "°")).strip()


def _key(text: str) -> str:
    """What is left of a name in any spelling. A prime counts, since γ' is not γ, and so does the sign of a unit."""
    return re.sub(r"[^\w'%°‰]|_", "", _normal(text).casefold().translate(_GREEK))


class Names:
    """A subject's parameters and options, with any `extra` ones that only a formula or a condition uses."""

    def __init__(self, subject: Subject, extra: Collection[str] = (), is_design: bool = False) -> None:
        self.subject = subject
        self.is_design = is_design or subject.name in DESIGN_MODELS  # and so shares its tables with the others
        self.options = {name: read for name, (_, read) in subject.options({}).items()}
        self.own = (*subject.names, *self.options, *sorted(extra))
        self.by_layer = subject.model.signature.layered if isinstance(subject, ModelSubject) else {}
        self._exact = {_key(name): name for name in reversed(self.own)}
        self._aliases: dict[str, list[tuple[str, str, Sureness]]] = defaultdict(list)
        for parameter in filter(None, map(subject.find, subject.names)):
            for sureness, texts in ((Sureness.USUAL, parameter.aliases), (Sureness.DOUBTFUL, parameter.doubtful)):
                for text in texts:
                    self._aliases[_key(text)].append((parameter.name, text, sureness))
        self.matches = lru_cache(maxsize=None)(self._matches)

    def parameter(self, name: str) -> Parameter | None:
        return self.subject.find(name)

    def takes(self, name: str, unit: str) -> bool:
        """Whether a parameter can be given in a unit. One that no model declares can be given in any."""
        parameter = self.parameter(name)
        return parameter is None or unit in NO_UNIT or fits(unit, parameter.unit, parameter.pure)

    def misspelt(self, words: str) -> str | None:
        """A parameter that a heading misspells, or holds among other words, as in "design surcharge"."""
        words = plain(words)[:_LONGEST]
        stem, known = re.sub(r"_?\d+$", "", words), {name.casefold(): name for name in self.own}
        within = (name for key, name in known.items() if len(key) > 1 and f"_{key}_" in f"_{words}_")
        swapped = (name for key, name in known.items() if sorted(key) == sorted(stem))
        return nearest(stem, self.own, _LIKENESS) or next(within, None) or next(swapped, None)

    def suggested(self, words: str) -> list[str]:
        """The parameters whose other names a heading resembles, or holds among other words."""
        words = words[:_LONGEST]
        keys = {_key(word) for word in re.split(r"[\s_,/()-]+", words)}
        long = [key for key in self._aliases if len(key) >= _SHORTEST_WORD]
        found = [key for key in self._aliases if (key in keys and len(key) > 1) or (key in long and key in _key(words))]
        found += filter(None, [nearest(_key(words), long, _ALIAS_LIKENESS)])
        return list(dict.fromkeys(name for key in found for name, _, _ in self._aliases[key]))

    def _matches(self, text: str) -> list[Match]:
        """All that a heading may mean. A reading whose unit suits the parameter comes before any other."""
        if len(text) > _LONGEST or re.match(r"[(\[]\w[)\]]", text):  # (m) is a unit
            return []
        words, unit = split(text)
        bracketed = [match._replace(unit=unit) for match in self._named(words)]
        if suited := [match for match in bracketed if self.takes(match.name, unit)]:
            return suited
        if re.search(r"\w", unit) and (whole := self._named(text)):  # the brackets hold a symbol or a layer
            return whole
        for stem, tail in () if unit else _tails(words):
            found = [m._replace(unit=tail) for m in self._named(stem) if self.parameter(m.name)]
            if suited := [match for match in found if self.takes(match.name, tail) or tail == "%"]:
                return suited
        return bracketed

    def _named(self, words: str) -> list[Match]:
        """For a name, a symbol, or the two together, with any layer's number."""
        readings = [(words, "")]
        if layer := LAYER.search(words):
            readings.append((LAYER.sub(" ", words), layer[1]))
        elif numbered := re.fullmatch(r"(.*?)[\s_(\[]*([1-9]\d{0,8})[)\]]?('?)", words, re.DOTALL):
            readings.append((numbered[1] + numbered[3], numbered[2]))
        for stem, number in readings:
            found = self._one(stem) or next(filter(None, map(self._both, _halves(stem))), [])
            if number:
                found = [m._replace(name=f"{m.name}_{number}") for m in found if m.name in self.by_layer]
            if found:
                return found
        return []

    def _one(self, words: str) -> list[Match]:
        key, typed = _key(words), words.strip()
        if exact := typed if typed in self.own else key and self._exact.get(key.rstrip("'")):
            return [Match(exact, "", Sureness.EXACT)]
        aliases = self._aliases.get(key, ())
        return [Match(name, "", sure, len(key) > 1 or text in words) for name, text, sure in aliases]

    def _both(self, halves: tuple[str, str]) -> list[Match]:
        """For a name beside its symbol, each of which settles the other."""
        first, second = map(self._one, halves)
        pairs = ((a, b) for a in first for b in second if a.name == b.name)
        return [Match(a.name, "", max(a.sureness, b.sureness)) for a, b in pairs][:1]


def _halves(words: str) -> Iterator[tuple[str, str]]:
    return ((words[: gap.start()], words[gap.end() :]) for gap in re.finditer(r"[\s,:(\[=-]+", words))


def _tails(words: str) -> Iterator[tuple[str, str]]:
    """Ways to take a unit without brackets off a heading, as in "cover, m", "cover in m" and "gamma_kN_m3"."""
    for gap in re.finditer(r"(?i)[\s,_]+in[\s_]+|[\s,/_:]+|(?=[%°])", words):
        if tail := words[gap.end() :]:
            yield words[: gap.start()], re.sub(r"(?i)_(?:per_)?", "/", tail)
