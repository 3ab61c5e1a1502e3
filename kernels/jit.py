"""The decorators that every jitted function uses."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from kernels.compiled_cache import CompiledCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def _compile(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(function, nogil=True, **_OPTIONS, **options)
    dispatcher._cache = CompiledCache(function)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Jit a function that works on arrays it is given.

    It is compiled without numba's memory runtime: allocating is a compile error, and passing a state
    tuple around costs no reference counting.
    """
    return _compile(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """Jit a function that creates arrays. Keep these out of search loops."""
    return _compile(function, _nrt=True)


_implementations: dict[Callable[..., Any], dict[type, Callable[..., Any]]] = {}


def operation(declaration: Function) -> Function:
    """Declare a jitted operation that each problem implements for its own named tuple of state.

    This is `functools.singledispatch` for kernels: the class of the first argument picks the
    implementation, at compile time. It can be called from kernels only.
    """
    by_class = _implementations[declaration] = {}

    def choose(state: Any, *_: Any) -> Callable[..., Any] | None:
        return by_class.get(getattr(state, "instance_class", object))

    choose.__signature__ = inspect.signature(declaration)  # type: ignore[attr-defined]
    overload(declaration, jit_options={**_OPTIONS, "_nrt": False}, strict=False)(choose)
    return declaration


def implements(declaration: Callable[..., Any], state_class: type) -> Callable[[Function], Function]:
    """Make a function the kernel behind an `operation` for one class of state."""

    def register(function: Function) -> Function:
        _implementations[declaration][state_class] = function
        return kernel(function)

    return register
