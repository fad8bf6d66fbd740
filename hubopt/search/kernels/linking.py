"""Compiling a helper only as a part of the kernels that call it.

numba optimises every function and makes machine code of it, together with all that it calls. Down a
chain of helpers that repeats the same work many times, and is most of the time that compiling takes.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# Where numba's internals differ from these, helpers are compiled in the usual way.
_STEPS = ("_optimize_final_module", "_finalize_final_module", "get_pointer_to_function", "codegen")


class _ForLinking(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class HelperCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        if all(hasattr(JITCodeLibrary, step) for step in _STEPS):
            self.state.library = _ForLinking(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
