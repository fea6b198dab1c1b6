"""What a model declares, and the checked call that is built from it."""
