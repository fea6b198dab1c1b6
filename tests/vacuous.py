"""NumPy and xarray take NaN to equal NaN, so two results that both failed would agree. In these tests they do not."""

from functools import wraps

import numpy as np
import xarray as xr

COMPARISONS = {
    np.testing: ("assert_allclose", "assert_array_equal"),
    xr.testing: ("assert_allclose", "assert_equal", "assert_identical"),
}


def holds_nothing(values):
    """Whether there are real values, and all are NaN. A Dataset's flags and coordinates do not count."""
    arrays = map(np.asarray, values.data_vars.values() if isinstance(values, xr.Dataset) else [values])
    real = [array for array in arrays if array.dtype.kind == "f"]
    return bool(real) and all(np.isnan(array).all() for array in real)


def guarded(compare):
    @wraps(compare)
    def comparison(actual, expected, *arguments, **keywords):
        __tracebackhide__ = True
        compare(actual, expected, *arguments, **keywords)
        asked_for_nan = isinstance(expected, float)
        assert asked_for_nan or not holds_nothing(expected), "every value that was compared is NaN"

    return comparison


def guard_comparisons():
    for module, names in COMPARISONS.items():
        for name in names:
            setattr(module, name, guarded(getattr(module, name)))
