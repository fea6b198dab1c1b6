"""`python -m reference` writes the editors' types, the API page and the tables on the models' pages."""

from reference.files import ROOT, expected


def main() -> None:
    for path, text in expected().items():
        if not path.exists() or path.read_text("utf-8") != text:
            path.write_text(text, "utf-8")
            print(f"wrote {path.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
