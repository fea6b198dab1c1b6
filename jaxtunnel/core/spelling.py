"""Units as engineers spell them, taken apart into words that pint reads as they were meant."""

import re
import unicodedata
from collections.abc import Iterator

from jaxtunnel.errors import InputError

Factors = list[tuple[str, int]]  # a word that pint may know, and its power

_LONGEST = 80  # characters
# What each means, and its spellings in any letter case. Pint knows some as other things: "kn" is its knot, "T" its
# tesla, "gr" its grain and "pct" a fraction of a carat.
_SPELLINGS = {
    "m": "m mbgl meter meters metre metres metro metros metri mètre mètres mtr mtrs mts м 米",
    "mm": "mm мм",
    "cm": "cm см",
    "km": "km км",
    "m2": "mq sqm",
    "m3": "mc cum cbm",
    "cm2": "cmq",
    "cm3": "cc",
    "foot": "ft feet foot",
    "inch": "in inch inches",
    "Pa": "pa па",
    "kPa": "kpa кпа",
    "MPa": "mpa мпа",
    "GPa": "gpa гпа",
    "bar": "bar bars бар",
    "N": "n н",
    "daN": "dan",
    "kN": "kn кн",
    "MN": "mn мн",
    "kN*m": "knm",
    "gram": "gr gm г",
    "kg": "kg kgs кг",
    "kgf": "kgf kp кгс",
    "tonne": "t tn tm te tonne tonnes т",
    "tf": "tf тс",
    "pound": "lb lbs",
    "lbf": "lbf",
    "kip": "kip kips",
    "psi": "psi",
    "ksi": "ksi",
    "lbf/foot2": "psf",
    "kip/foot2": "ksf",
    "short_ton_force/foot2": "tsf",
    "lbf/foot3": "pcf",
    "kip/foot3": "kcf",
    "lbf/inch3": "pci",
    "degree": "° deg degs degree degrees degré degrés grado grados gradi grau graus graden град 度",
    "gon": "gon",
    "rad": "rad",
    "s": "s sec secs с",
    "Hz": "hz cps гц",
    "foot/s": "fps",
    "percent": "% pc pct percent prozent",
    "permille": "‰",
    "1": "blow blows nr pcs",
}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
# Here the capitals matter.
_EXACT = {"Mp": "tf", "Mg": "tonne", "MG": "tonne", "Ms": "Ms", "mPa": "mPa", "mN": "mN", "Mm": "Mm", "kNm": "kN*m"}
_TON = "a tonne, a short ton or a long ton. Write t, tf, short_ton_force or long_ton_force"
_TWO_MEANINGS = {
    **dict.fromkeys(("grad", "grads", "grade", "grades"), "degrees, or the 400th part of a circle. Write deg or gon"),
    **dict.fromkeys(("ton", "tons", "tonf"), _TON),
    **dict.fromkeys(("mil", "mils"), "a length or an angle. Write mm, inch or deg"),
    "mt": "metres or tonnes. Write m or t",
}
# A slip of the shift key makes these a thousand million times too small or too large.
_SLIPS = {
    "mPa": "MPa or millipascal",
    "mN": "MN or millinewton",
    "Mm": "mm or megameter",
    "mg": "Mg or milligram",
}
_METRIC = ("m", "cm", "mm")
_MARKS = str.maketrans({"º": "°", "˚": "°", "·": "*", "⋅": "*", "×": "*", "−": "-", "⁻": "-", "–": "-", "∕": "/"})
_REWRITES = (
    (r"(?i)\bblows?\s*/\s*(?:ft|foot|300\s*mm|30\s*cm|0\.3\s*m)$", "blows"),  # a count, by the test's definition
    (r"(?i)^(m|ft)\s+(?:bgl|b\.g\.l\.?|bgs)$", r"\1"),  # below ground level, as every depth is
    (r"(?i)\bper\s?cent\b", "%"),
    (r"\b([kKMG]) (?=Pa\b|N\b)", r"\1"),
    (r"(?i)\s+per\s+", "/"),
    (r"(?i)\b(?:square\s+|sq[.\s]\s*)([^\W\d]+)", r"\g<1>2"),
    (r"(?i)\b(?:cubic\s+|cu[.\s]\s*)([^\W\d]+)", r"\g<1>3"),
    (r"(?<=[^\W\d])\s+squared\b", "2"),
    (r"(?<=[^\W\d])\s+cubed\b", "3"),
    (r"(?<=[^\W\d])\.$", ""),
)
_POWER = r"(?:\s*(?:\*\*|\^)\s*)?(-?\d)"
_TOKEN = re.compile(rf"\s*(?:(°[CF]|[^\W\d]+|[%°‰]|\))(?:{_POWER})?|(1(?=\s*/)|[*/.(]))")


def factors(text: str) -> Factors | None:
    """None if the text is no product of powers. Raises InputError for a word that has two meanings."""
    if len(text) > _LONGEST:
        return None
    text = unicodedata.normalize("NFKC", text.translate(_MARKS)).strip()
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    typed = _parse(text)
    if typed is None:
        return None
    above = [word for word, power in typed if power > 0]
    if len(above) == 1 and above[0] in _SLIPS:
        raise InputError(f"{text} is ambiguous, since its letter case may be a slip. Write {_SLIPS[above[0]]}.")
    metric = any(word.casefold() in _METRIC for word, _ in typed)
    return [factor for word, power in typed for factor in _meant(word, power, metric)]


def _meant(word: str, power: int, metric: bool) -> Iterator[tuple[str, int]]:
    folded = word.casefold()
    if metric and folded in ("ton", "tons", "tonf", "ton_force"):
        meaning = "tf" if "f" in folded else "tonne"
    elif folded in _TWO_MEANINGS:
        raise InputError(f"{word} is ambiguous: it could mean {_TWO_MEANINGS[folded]}.")
    else:
        meaning = _EXACT.get(word) or _MEANINGS.get(folded, word)
    yield from ((part, own * power) for part, own in _parse(meaning) or ())


def _parse(text: str) -> Factors | None:
    """Words and their powers. Pint's own parser would evaluate any arithmetic."""
    groups: list[tuple[Factors, int]] = [([], 1)]  # each open bracket's factors, and the sign before it
    sign, place, complete = 1, 0, False
    while text != "1" and place < len(text):
        if (token := _TOKEN.match(text, place)) is None:
            return None
        (word, power, mark), place = token.groups(), token.end()
        if mark == "(":
            groups.append(([], sign))
        elif (word == ")" or mark in ("*", "/", ".")) and not complete:
            return None
        elif word == ")":
            if len(groups) == 1:
                return None
            inner, sign = groups.pop()
            groups[-1][0].extend((name, own * sign * int(power or 1)) for name, own in inner)
        elif word:
            groups[-1][0].append((word, sign * int(power or 1)))
        sign, complete = -1 if mark == "/" else 1, bool(word) or mark == "1"
    return groups[0][0] if len(groups) == 1 and (complete or text == "1") else None
