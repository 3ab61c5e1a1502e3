"""Options that rest on numba's internals. They only save time, so one that does not fit is left out."""

from contextlib import suppress
from typing import Any


def known_options(**options: object) -> dict[str, Any]:
    """Those of these undocumented options that this version of numba has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def part_options() -> dict[str, Any]:
    """The options for a function that only kernels call."""
    options = known_options(_nrt=False, no_cpython_wrapper=True)
    with suppress(ImportError, AttributeError):
        from kernels.jit import deferred

        if len(options) == 2 and deferred.fits():
            options["pipeline_class"] = deferred.DeferredCompiler
    return options
