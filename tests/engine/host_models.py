"""A cheap model on the host, in a module that its workers can import."""

import os
import time
from pathlib import Path

import jax.numpy as jnp
import numpy as np

from jaxtunnel.core.declarations import Caution, Output, Parameter
from jaxtunnel.core.host import Host
from jaxtunnel.core.model import declare
from jaxtunnel.errors import SolveError

CRASHES, HANGS, GIVES_UP, PRINTS = 101, 102, 103, 104
ROUGHNESS = 0.002


def solver(numbers, by, log):
    """y = a·exp(−b), with jumps like those of a mesh that changes. Each call is logged."""
    a, b = numbers["a"], numbers["b"]
    with Path(log).open("a") as file:
        print(os.getpid(), a, b, file=file)
    if a == CRASHES:
        os.abort()
    if a == GIVES_UP:
        raise SolveError("no luck")
    if a == PRINTS:
        print("chatter", flush=True)
    time.sleep(60 if a == HANGS else numbers["pause"])
    y = a * np.exp(-b)
    return np.array([y * (1 + ROUGHNESS * np.sin(1e5 * y))]), np.array([[{"a": y / a, "b": -y}[name] for name in by]])


def model(log, time_limit=60, seconds=2):
    host = Host(seconds, time_limit)

    @declare(
        parameters=[
            Parameter("a", "1", "a", above=0),
            Parameter("b", "1", "b"),
            Parameter("pause", "s", "", default=0),
        ],
        outputs=[Output("y", "1", "y")],
        cautions=[Caution("In {cases} y is large.", lambda _, results: results["large"])],
        marks=["large"],
        has_regime=False,
        host=host,
    )
    def decay(case):
        y = host.solve(solver, dict(case.values), ["y"], str(log))["y"]
        return {"y": y, "large": y > 2, "converged": jnp.isfinite(y)}

    return decay
