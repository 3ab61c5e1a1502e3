"""Compiling the parts of a kernel once, in the kernel.

numba optimises each jitted function and generates its machine code, with a copy of everything that it
calls. So code five calls deep is compiled five times. A part that only kernels call needs none of that:
it is kept as LLVM code for its callers to link in.
"""

from typing import Any

from llvmlite import binding, ir
from numba.core import codegen, compiler


class _DeferredLibrary(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        # numba stores each function's environment in a global, which must exist even with no code.
        environments, pointer = ir.Module(), ir.IntType(8).as_pointer()
        for variable in self._final_module.global_variables:
            if "NumbaEnv" in variable.name:
                environment = ir.GlobalVariable(environments, pointer, variable.name)
                environment.linkage, environment.initializer = "common", pointer(None)
        self._codegen._add_module(binding.parse_assembly(str(environments)))
        self._codegen._engine.finalize_object()
        self._finalized = True


class DeferredCompiler(compiler.Compiler):
    """A `pipeline_class` for functions that are never called from Python."""

    def __init__(self, typing_context: Any, context: Any, library: Any, *others: Any) -> None:
        super().__init__(typing_context, context, _DeferredLibrary(context.codegen(), "part"), *others)


def fits() -> bool:
    """Whether numba has the methods that are replaced or called here, and its compiler these arguments."""
    methods = "_optimize_final_module", "_finalize_final_module", "_finalize_dynamic_globals"
    return (
        all(hasattr(codegen.JITCodeLibrary, name) for name in methods)
        and hasattr(codegen.JITCPUCodegen, "_add_module")
        and hasattr(codegen.JitEngine, "finalize_object")
        and compiler.Compiler.__init__.__code__.co_varnames[1:4] == ("typingctx", "targetctx", "library")
    )
