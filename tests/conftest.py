import os
from pathlib import Path

import jax

# One compile cache for the tests, their workers and their subprocesses, and never the user's own.
os.environ["JAXTUNNEL_CACHE"] = str(Path(__file__).parent.parent / ".pytest_cache" / "kernels")
os.environ["OMP_NUM_THREADS"] = "1"  # the workers fill the cores
os.environ["MPLBACKEND"] = "Agg"

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_numpy_rank_promotion", "raise")
