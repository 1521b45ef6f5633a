"""Changes to numba's compiler, without which a first run takes half as long again.

numba optimises every function, and makes machine code of it, together with all that it calls. So an equation
five calls deep is compiled five times. Here only the function that Python calls is.
"""

import gc
import hashlib
from typing import Any

from numba import types
from numba.core import codegen, compiler
from numba.core.datamodel import models, register_default

ENGINE = "dgvm_engine"


class _Whole(codegen.JITCodeLibrary):
    """Code that is optimised as a whole, and not function by function before that."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _Part(_Whole):
    """Code that is only ever linked into other code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class WholeCompiler(compiler.Compiler):
    """For a function that Python calls. The collector rests meanwhile: it would find little, slowly."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class PartCompiler(compiler.Compiler):
    """For a function that only other compiled functions call."""

    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.library = _Part(context.codegen(), function.__qualname__)
        context.get_executable = lambda *_: set().pop  # any new built-in: numba uses it only as a key
        return super().compile_extra(function)


def _pass_whole(kind: type, model: type) -> None:
    """Have the engine's named tuples passed as one argument, and not taken apart at every call."""

    class Whole(model):
        def get_argument_type(self) -> Any:
            return self.get_value_type()

        def as_argument(self, builder: Any, value: Any) -> Any:
            return value

        from_argument = as_argument

    @register_default(kind)
    def choose(manager: Any, instance: Any) -> Any:
        return (Whole if instance.instance_class.__module__.startswith(ENGINE) else model)(manager, instance)


_pass_whole(types.NamedTuple, models.TupleModel)
_pass_whole(types.NamedUniTuple, models.UniTupleModel)

# numba names machine code by the order in which its process met each type of record. So two cached kernels
# could hold different code under one name, and one would run the other's. Name it by the record's layout.
types.Record.mangling_args = property(
    lambda record: ("Record", (int(hashlib.sha256(record.name.encode()).hexdigest()[:12], 16),))
)
