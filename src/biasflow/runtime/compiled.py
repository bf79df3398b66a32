"""Kernels compiled by numba, which release the interpreter's lock so that threads can share them.

Numba renews its cache of a kernel only when that kernel's own file changes. A kernel therefore
calls none from another file but `exp` and those of series/quantiles.py. Whoever edits these must
delete the caches in __pycache__.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, *, reordered: bool = True) -> Function:
    """Compile on first use, and keep the result beside the package or in the user's cache."""
    # Sums may be reordered, so that the processor adds several terms at once. NaN stays NaN.
    options = {
        "nogil": True,
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
        "fastmath": reordered and {"reassoc", "contract"},
    }
    compiled: Callable[..., Any] = partial(numba.njit, function, **options)
    try:
        return compiled(cache=True)
    except RuntimeError:  # neither place can be written to, so every process compiles
        return compiled()


def exact_kernel(function: Function) -> Function:
    """A kernel whose arithmetic stays as it is written, to the last bit."""
    return kernel(function, reordered=False)


@kernel
def exp(x: float) -> float:
    """To 12 digits within 100 of 0, and constant beyond 600.

    Unlike `math.exp`, this arithmetic runs on several values at once: it is Pade's approximation
    at x / 1024, squared ten times.
    """
    y = min(max(x, -600.0), 600.0) / 1024
    even, odd = 1680 + y**2 * (180 + y**2), y * (840 + 20 * y**2)
    return ((even + odd) / (even - odd)) ** 1024
