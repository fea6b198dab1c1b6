"""The papers' printed values beside ours. `python -m validation` writes docs/validation.md."""
