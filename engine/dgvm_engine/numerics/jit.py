"""How functions are compiled: float64, strict IEEE arithmetic, no allocation, no GIL.

Without fast-math a cell gets the same bits wherever it sits in an array. Without numba's reference
counting, named tuples of arrays cost nothing to pass around.
"""

import hashlib
import logging
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import overload, register_jitable

from dgvm_engine.numerics.compiler import ENGINE, PartCompiler, WholeCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy", "_nrt": False}
_CALLED = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True, "pipeline_class": PartCompiler, **OPTIONS}
INLINED = {"forceinline": True, **_CALLED}
_LAYOUT = 0x0503
"""The flags of a NumPy array that are part of its type in numba: C and F order, aligned and writeable."""


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's, but neither a damaged file nor a full disk stops the run: the kernel is compiled again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            loaded = super().load_overload(signature, context)
        except Exception:  # unpickling a truncated file can raise anything
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that each add a signature at once can give their files the same number.
        return loaded if loaded is None or loaded.signature.args == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(signature, compiled)


class _Notice(event.Listener):  # type: ignore[misc]
    """Says once why nothing seems to happen."""

    is_given = False

    def on_start(self, started: Any) -> None:
        if not self.is_given and started.data["dispatcher"].py_func.__module__.startswith(ENGINE):
            self.is_given = True
            logging.getLogger(ENGINE).warning(
                "Compiling this scheme's kernels, which takes up to a minute. Later runs reuse them."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())


def kernel(function: Function) -> Function:
    """Compile an equation or a process, to be inlined into the kernels that call it.

    Python can call it too. That gets a version of its own, because the code that unpacks Python's arguments
    can take longer to compile than the kernel.
    """
    for_python = numba.njit(function, no_cfunc_wrapper=True, **OPTIONS)

    @wraps(function)
    def either(*arguments: Any, **named: Any) -> Any:
        return for_python(*arguments, **named)

    overload(either, jit_options=INLINED, strict=False)(lambda *arguments, **named: function)
    return cast(Function, either)


def equation(function: Function) -> Function:
    """Leave a function as it is for NumPy arrays, and inline it into any kernel that calls it."""
    return cast(Function, register_jitable(**INLINED)(function))


def macro(function: Function) -> Function:
    """Paste a function into its callers. Only so can one return a slice, or a tuple of records."""
    return cast(Function, numba.njit(function, inline="always", **OPTIONS))


def routine(function: Function) -> Function:
    """Compile a process that is too long, or runs too seldom, to be worth inlining."""
    return cast(Function, numba.njit(function, **_CALLED))


def entry_kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    # numba would notice edits to this function's own file only, and miss those to what it inlines.
    # It names its cache files after the function, so put the whole engine's digest in that name, and the
    # processor's, so that two kinds of machine on one disk never write the same file.
    function.__qualname__ += f"_{_source_digest()}_{_processor_digest()}"
    dispatcher = numba.njit(
        function, nogil=True, no_cfunc_wrapper=True, pipeline_class=WholeCompiler, **OPTIONS
    )
    with suppress(RuntimeError):  # no folder is open to writing
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


@kernel
def natural(index: int) -> int:
    """An index that the compiler can see is not negative, and so need not count from an array's end."""
    return max(index, 0)


def machine_code(entry: Function, *arguments: Any) -> Function:
    """An entry kernel for arguments of exactly these types, which it no longer checks.

    For a single cell, finding the types of named tuples takes longer than the kernel.
    """
    return cast(Function, cast(Any, entry).compile(tuple(map(numba.typeof, arguments))))


class RepeatedKernel:
    """An entry kernel that does not look up its arguments' types again while they cannot have changed."""

    def __init__(self, entry: Callable[..., Any]) -> None:
        self._entry = self._current = entry
        self._inputs: object = self
        self._by_layout: dict[tuple[int, ...], Callable[..., Any]] = {}

    def ready_for(self, inputs: object, *arguments: Any) -> Callable[..., Any]:
        """The function to call with `arguments`, whose types can change only if `inputs` is a new object.

        If that is a mapping of a run's inputs, they change only with the memory layout of its arrays.
        """
        if inputs is not self._inputs:
            if not isinstance(inputs, dict):
                self._current = machine_code(self._entry, *arguments)
            else:
                layout = tuple(
                    [array.flags.num & _LAYOUT for series in inputs.values() for array in series[:2]]
                )
                if layout not in self._by_layout:
                    self._by_layout[layout] = machine_code(self._entry, *arguments)
                self._current = self._by_layout[layout]
            self._inputs = inputs
        return self._current

    def __call__(self, inputs: object, *arguments: Any) -> Any:
        """Run the kernel. See `ready_for`."""
        return (self._current if inputs is self._inputs else self.ready_for(inputs, *arguments))(*arguments)


class RepeatedKernels(dict[Callable[..., Any], RepeatedKernel]):
    """A `RepeatedKernel` for each entry kernel that is asked for."""

    def __missing__(self, entry: Callable[..., Any]) -> RepeatedKernel:
        self[entry] = RepeatedKernel(entry)
        return self[entry]


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


@cache
def _processor_digest() -> str:
    """Tells apart the kinds of processor that numba compiles for."""
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    host = binding.get_host_cpu_name()
    with suppress(RuntimeError):  # LLVM cannot list them on every platform
        host += binding.get_host_cpu_features().flatten()
    return hashlib.sha256(f"{binding.get_process_triple()} {host} {name} {features}".encode()).hexdigest()[:8]
