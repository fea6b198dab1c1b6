"""One table, written as many people would write it, gives the same cases. Noise gives cases or an InputError.

`python -m tests.study.test_random_tables SECONDS` goes on with new seeds for that long.
"""

import csv
import io
import itertools
import random
import sys
import tempfile
import time
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import jaxtunnel as jt
from jaxtunnel.core.units import Pure, read_quantity, standard_unit
from jaxtunnel.problem.formula import Condition
from jaxtunnel.problem.inputs import read_problem
from jaxtunnel.study.file import read_study
from jaxtunnel.study.number_formats import formatted
from tests.support import ARCH, DATA

G, FOOT = 9.80665, 0.3048
PSF = 0.45359237 * G / FOOT**2 / 1000
LENGTHS = {"m": 1, "cm": 0.01, "ft": FOOT, "feet": FOOT}
STRESSES = {"kPa": 1, "kN/m²": 1, "MPa": 1000, "N/mm2": 1000, "psf": PSF, "ksf": 1000 * PSF, "t/m2": G, "bar": 100}
COLUMNS = {  # the range of values, the headings, and the size of each unit
    "cover": ((5, 60), ["cover", "Cover", "COVER DEPTH", "Depth of cover"], LENGTHS),
    "water_table": ((1, 20), ["water_table", "Water table", "Depth to groundwater"], LENGTHS),
    "surcharge": ((5, 90), ["surcharge", "Surface load"], STRESSES),
    "cohesion_2": ((5, 2000), ["cohesion_2", "Cohesion 2", "c'2", "Layer 2 cohesion"], STRESSES),
    "friction_angle": ((15, 45), ["friction_angle", "φ′", "Phi", "Friction angle φ'"], {"deg": 1, "°": 1, "gon": 0.9}),
    "unit_weight": ((16, 27), ["unit_weight", "γ", "UnitWeight"], {"kN/m3": 1, "pcf": PSF / FOOT, "kg/m³": G / 1000}),
    "ru": ((0.05, 0.6), ["ru", "Ru", "Pore pressure ratio"], {"-": 1, "%": 0.01}),
}
LABELS = ["007", "BH 1", "A", "B", "Süd; west", "1+250", 'the "deep" one', "m", "3,5"]


def write_random_table(rng, folder):
    """Returns the file, its cases and labels, and the cause for which it must be refused, if there is one."""
    count, workbook = rng.randint(1, 6), rng.random() < 0.4
    delimiter = rng.choice(",;\t|")
    mark = rng.choice(".,") if delimiter != "," and not workbook else "."
    places = ["heading", rng.choice(["above", "below"]), "format" if workbook else "cell", "cell"]
    labels = ["S1", *rng.sample(LABELS, count - 1)]
    columns, cases, cause = [{"heading": "Section", "cells": labels}], {}, None
    for name in rng.sample(list(COLUMNS), rng.randint(1, len(COLUMNS))):
        (low, high), headings, units = COLUMNS[name]
        unit, place, heading = rng.choice(list(units)), rng.choice(places), rng.choice(headings)
        numbers = [float(f"{rng.uniform(low, high) / units[unit]:.5g}") for _ in range(count)]
        cases[name] = [number * units[unit] for number in numbers]
        if cause is None and place != "cell" and unit != "-" and rng.random() < 0.03:
            place, (unit, cause) = "heading", rng.choice([("furlongz", "unknown unit"), ("kHz", "wrong kind")])
            heading = f"{name} ({unit})"
        elif place == "heading":
            heading = rng.choice(["{} ({})", "{} [{}]", "{}（{}）", "{}\n({})", "{}, {}"][: 4 + (unit != "-")]).format(
                heading, unit
            )
        suffix = rng.choice(["", " "]) + unit if place == "cell" and unit != "-" else ""
        cells = numbers if workbook and not suffix else [f"{n:.7f}".replace(".", mark) + suffix for n in numbers]
        columns.append({"heading": heading, "cells": cells, place if place != "heading" else "": unit})
    rng.shuffle(columns)

    rows = rng.choice([[], [["Line 4, north drive"], []], [["Project: 1234"], ["Checked", "yes"], []]])
    for part in ("above", "heading", "below"):
        if any(part in column for column in columns):
            rows.append([column.get(part, "") for column in columns])
    first = len(rows) + 1
    rows += [[column["cells"][index] for column in columns] for index in range(count)]
    rows += rng.choice([[], [[], ["Source: the site investigation"]], [[""] * len(columns)]])
    if workbook:
        book, path = openpyxl.Workbook(), folder / "t.xlsx"
        for row in rows:
            book.active.append([cell if cell != "" else None for cell in row])
        for (place, column), index in itertools.product(enumerate(columns, 1), range(count)):
            if "format" in column:
                book.active.cell(first + index, place).number_format = f'0.0" {column["format"]}"'
        book.save(path)
    else:
        text, path = io.StringIO(), folder / "t.csv"
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"])).writerows(
            rows
        )
        path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return path, cases, labels, cause


def check_random_table(seed, folder):
    path, expected, labels, cause = write_random_table(random.Random(seed), folder)
    if cause:
        with pytest.raises(jt.InputError, match=cause):
            jt.read_cases(path, "roof")
        return
    found = jt.read_cases(path, "roof")
    assert found.keys() == expected.keys(), seed
    for name, array in found.items():
        np.testing.assert_allclose(array, expected[name], rtol=1e-12, err_msg=f"seed {seed}")
        assert array.section.values.tolist() == labels, seed


NOISE = [
    *"0019.,;-+*/^()[]\"'%°#=<> \t\n\\_²½٣\0\x1a−",
    *[
        "e",
        "e999",
        "**",
        "**-9",
        "1/",
        "m",
        "ft",
        "MPa",
        "t",
        "g",
        "dB",
        "degC",
        "ton",
        "nan",
        "inf",
        " in ",
        "9" * 400,
    ],
    *["Total", "Mean", "cover", "D", "q", "layer 2", "B", "x", "pi", "tan(", "min(", " and ", "{", "}", "@", "?"],
]


def mangled(rng, text):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(["", *NOISE]) + text[at + rng.choice([0, 0, 1, 4]) :]
    return text


def check_noise(seed, folder):
    """Returns how many of the readers gave a result. Any exception but an InputError escapes."""
    rng = random.Random(seed)
    path = write_random_table(rng, folder)[0]
    if path.suffix == ".csv":
        data = path.read_bytes()
        text = data.decode("utf-16" if data.startswith(b"\xff") else "utf-8")
        path.write_bytes(mangled(rng, text).encode(rng.choice(["utf-8", "utf-16", "cp1252"]), "replace"))
    else:
        with zipfile.ZipFile(path) as book:
            parts = {name: book.read(name).decode() for name in book.namelist()}
        victim = rng.choice([name for name in parts if name.endswith(("sheet1.xml", "styles.xml", "Strings.xml"))])
        with zipfile.ZipFile(path, "w") as book:
            for name, text in parts.items():
                book.writestr(name, mangled(rng, text) if name == victim else text)
    study = (DATA / "format_1" / "study.toml").read_text()
    (folder / "sections.csv").write_bytes((DATA / "format_1" / "sections.csv").read_bytes())
    (folder / "s.toml").write_text(mangled(rng, study), "utf-8")
    quantity = mangled(rng, rng.choice(["2.5 kN/m3", "30 MPa", "1e2 lb/ft**2", "15 %", "4 m/(kN/m3)"]))
    formula = {"formula": mangled(rng, "max(sigma_ci / 100, 2 * x) + tan(radians(30)) ** 2")}
    condition = mangled(rng, "height > 2 * B or weight <= x")
    readers = [
        lambda: [np.isfinite(array).all().item() or 1 / 0 for array in jt.read_cases(path, "roof").values()],
        lambda: read_study(folder / "s.toml"),
        lambda: read_quantity("x", quantity, rng.choice(["kPa", "kN/m3", "1"]), rng.choice(list(Pure))),
        lambda: standard_unit(quantity[3:]),
        lambda: formatted(rng.choice([0, -1.5, 1e300, 7]), mangled(rng, '[>5]#,##0.0,"MPa";0%')),
        lambda: read_problem("roof_arch", ARCH | {"sigma_t": formula, "x": 1}),
        lambda: read_problem("roof_arch", ARCH | {"sigma_t": {"formula": "2 * x"}, "x": quantity}),
        lambda: read_problem("roof_arch", ARCH | {"x": 1}, condition=Condition("failure", condition)),
    ]
    results = 0
    for reader in readers:
        with suppress(jt.InputError):
            reader()
            results += 1
    return results


def test_a_table_gives_the_same_cases_however_it_is_written(tmp_path):
    for seed in range(200):
        check_random_table(seed, tmp_path)


def test_noise_gives_a_result_or_an_input_error(tmp_path):
    results = sum(check_noise(seed, tmp_path) for seed in range(150))
    assert 150 < results < 7 * 150  # the noise is neither harmless nor always fatal


if __name__ == "__main__":
    warnings.simplefilter("ignore", jt.CautionWarning)
    end = time.monotonic() + float(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        for seed in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count(1000)):
            print(seed, end="\r")
            check_random_table(seed, Path(scratch))
            check_noise(seed, Path(scratch))
    print(f"\n{seed - 999:,} seeds")
