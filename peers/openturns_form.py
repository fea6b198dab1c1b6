"""FORM by OpenTURNS, one design at a time."""

from collections.abc import Mapping

import openturns as ot


def form_index(pressure: ot.Function, moments: Mapping[str, tuple[float, float]], support: float) -> float:
    """The reliability index against pressure > support, for lognormal parameters of these means and deviations."""
    inputs = ot.JointDistribution([ot.LogNormalMuSigma(*pair).getDistribution() for pair in moments.values()])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(pressure, ot.RandomVector(inputs)), ot.Greater(), support)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(inputs.getMean())
    search = ot.FORM(solver, event)
    search.run()
    return search.getResult().getGeneralisedReliabilityIndex()
