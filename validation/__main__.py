"""`python -m validation` writes docs/validation.md and the README's picture."""

import warnings

import jaxtunnel as jt
from validation import faces, headings, papers, picture, sections

_INTRODUCTION = """# Validation

Other people's bounds and tests, and every value that the five papers print and that can be compared, beside ours.
`make docs` writes this page.

The tests go further. They hold each model to reference cases from separate programs, to closed forms and to
second methods: SciPy loops, the paper's mesh and fast marching for the face, and a directly optimised
polyline for `roof`.
"""


def main() -> None:
    warnings.simplefilter("ignore", jt.CautionWarning)
    docs = papers.ROOT / "docs"
    design = sections.section, faces.face, headings.heading
    parts = [part() for part in (*design, papers.liu, papers.senent, papers.wang, papers.huang, papers.liang)]
    (docs / "validation.md").write_text("\n".join([_INTRODUCTION, *parts]), "utf-8")
    picture.draw(papers.ROOT / "results" / "readme_blocks.png")
    picture.draw_drive(papers.ROOT / "results" / "readme_drive.png")
    picture.draw_section(papers.ROOT / "results" / "readme_section.png")
    picture.draw_heading(papers.ROOT / "results" / "readme_heading.png")


if __name__ == "__main__":
    main()
