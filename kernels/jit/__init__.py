"""The decorators that every jitted function uses."""

import inspect
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable

from kernels.jit import cache, internals, sources

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", **internals.known_options(no_cfunc_wrapper=True)}
_PART_OPTIONS = {**_OPTIONS, **internals.part_options()}

signed = cast(Callable[[Any], int], np.int64)
"""A cast for kernels. numba compiles a function once for each type of integer that it is called with."""

unsigned = cast(Callable[[Any], int], np.uint32)
"""A cast for kernels. numba checks each use of a signed index for a negative value."""


def _compile(function: Function, allocates: bool, **options: object) -> Function:
    options |= internals.known_options(_nrt=allocates)
    dispatcher = numba.njit(function, nogil=True, **_OPTIONS, **options)
    cache.attach(dispatcher)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Jit a function that works on arrays it is given.

    It is compiled without numba's memory runtime: allocating is a compile error, and passing a state
    tuple around costs no reference counting.
    """
    return _compile(function, allocates=False)


def vector_kernel(function: Function) -> Function:
    """A `kernel` in which, as in its inlined parts, sums may be reordered to use vector instructions."""
    return _compile(function, allocates=False, fastmath={"reassoc", "contract", "nsz"})


def allocating_kernel(function: Function) -> Function:
    """Jit a function that creates arrays. Keep these out of search loops."""
    return _compile(function, allocates=True)


def inlined(function: Function) -> Function:
    """Jit a part of a kernel, to be merged into its callers.

    Such a part has no entry point for Python and no cache file, so it compiles sooner than a `kernel`,
    and a call does not copy its tuples.
    """
    return cast(Function, register_jitable(**_PART_OPTIONS, forceinline=True)(function))


def view(function: Function) -> Function:
    """Like `inlined`, for a few lines that return part of an array, which no other kernel may do."""
    return cast(Function, numba.njit(function, inline="always"))


_implementations: dict[Callable[..., Any], dict[type, Callable[..., Any]]] = {}


def operation(declaration: Function, inline: bool = False) -> Function:
    """Declare a jitted operation that each problem implements for its own named tuple of state.

    This is `functools.singledispatch` for kernels: the class of the first argument picks the
    implementation, at compile time, and one for `object` serves all others. Only kernels can call it.
    """
    by_class = _implementations[declaration] = {}

    def choose(state: Any, *_: Any) -> Callable[..., Any] | None:
        return by_class.get(getattr(state, "instance_class", object), by_class.get(object))

    choose.__signature__ = inspect.signature(declaration)  # type: ignore[attr-defined]
    overload(declaration, jit_options={**_PART_OPTIONS, "forceinline": inline}, strict=False)(choose)
    return declaration


def inlined_operation(declaration: Function) -> Function:
    """An `operation` whose implementations are merged into their callers, as `inlined` ones are."""
    return operation(declaration, inline=True)


def implements(declaration: Callable[..., Any], state_class: type) -> Callable[[Function], Function]:
    """Make a function the kernel behind an `operation` for one class of state."""

    def register(function: Function) -> Function:
        _implementations[declaration][state_class] = function
        sources.implementers[state_class.__module__] |= {function.__module__, _module_being_run()}
        return kernel(function)

    return register


def _module_being_run() -> str:
    """The module whose top-level code has led to this call, perhaps through a helper in another."""
    frame = sys._getframe()
    while frame.f_code.co_name != "<module>" and frame.f_back:
        frame = frame.f_back
    return frame.f_globals.get("__name__", "")
