"""A report as its reader sees it, and the tables that the tests of reports share."""

import base64
from html.parser import HTMLParser
from xml.etree import ElementTree

import jaxtunnel as jt
from tests.support import written

TYPED = "<script>alert(1)</script>", "R&D &amp; \"a\" 'b'", r"$x^2$ 5$ \$", "{{ 7*7 }} </td>"
# The first row is example 8.1 of DAUB (2016). The second has too little cover, and the third is lighter than water.
ROWS = ("100,BH1,15,2,18,17", "200,BH2,5,-10,18,17", "300,BH3,15,2,8,7", "400,BH4,18,10,18,17")
HEADER = "Chainage (m),Borehole,cover,water_table,unit_weight,least_unit_weight"
SHIELD = {"diameter": 10, "surcharge": 10, "water_unit_weight": 10, "support_unit_weight": 12, "deviation": 10}
SHIELD |= {"cohesion": 0, "friction_angle": 30}


def quoted(cell):
    return '"' + cell.replace('"', '""') + '"'


def wedges(folder, *lines, **keywords):
    """Every test of a wedge gives the same names, and so shares one kernel."""
    return jt.assess(written(folder, *(lines or (HEADER, *ROWS))), SHIELD, models="face_wedge", **keywords)


def typed_drive(folder):
    """A report whose title, boreholes and one heading would all do harm as markup."""
    rows = [
        row.replace(f"BH{i}", quoted(name)) + ",x" for i, (row, name) in enumerate(zip(ROWS, TYPED, strict=True), 1)
    ]
    wedges(folder, quoted(" ".join(TYPED)), f"{HEADER},<b>Note</b> & $", *rows, output=folder / "typed.html")
    return folder / "typed.html"


class Page(HTMLParser):
    """`tables` has each one's rows by its caption, as dicts by heading. Small print is left out of them."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.pieces, self.pictures, self.tables, self.code = [], [], [], {}, []
        self._open, self._rows, self._caption = [], [], ""
        self.feed(path.read_text("utf-8"))
        self.text = "".join(self.pieces)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        if tag == "img":
            svg = ElementTree.fromstring(base64.b64decode(dict(attrs)["src"].partition(",")[2]))
            self.pictures.append([text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")])
        elif tag not in ("meta", "link", "wbr"):
            self._open.append(tag)
        if tag == "tr":
            self._rows.append([])
        elif tag in ("th", "td"):
            self._rows[-1].append("")

    def handle_endtag(self, tag):
        assert self._open.pop() == tag
        if tag == "table":
            header, *rows = self._rows
            self.tables[self._caption] = [dict(zip(header, row, strict=True)) for row in rows]
            self._rows, self._caption = [], ""

    def handle_data(self, data):
        inside = self._open[-1] if self._open else None
        self.pieces += [data] * (inside != "style")
        if inside in ("th", "td"):
            self._rows[-1][-1] += data
        elif inside == "caption":
            self._caption += data
        elif inside == "code":
            self.code.append(data)

    def column(self, caption, heading):
        """From whichever piece of a wide table has it."""
        pieces = (rows for name, rows in self.tables.items() if name.partition(" (")[0] == caption)
        return [row[heading] for row in next(rows for rows in pieces if heading in rows[0])]

    def row(self, caption, first_cell):
        return next(row for row in self.tables[caption] if next(iter(row.values())) == first_cell)


def numbers(cells):
    return [float("nan" if cell in ("–", "failed") else cell) for cell in cells]
