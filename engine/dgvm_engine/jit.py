"""How functions are compiled: float64, strict IEEE arithmetic, no allocation, no GIL.

Without fast-math a cell gets the same bits wherever it sits in an array. Without numba's reference
counting, named tuples of arrays cost nothing to pass around.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile an equation or a process, to be inlined into the kernels that call it."""
    return cast(Function, numba.njit(function, forceinline=True, no_cfunc_wrapper=True, **OPTIONS))


def macro(function: Function) -> Function:
    """Paste a function into its callers. Only so can one return a slice, or a tuple of records."""
    return cast(Function, numba.njit(function, inline="always", **OPTIONS))


def routine(function: Function) -> Function:
    """Compile a process that is too long, or runs too seldom, to be worth inlining."""
    return cast(Function, numba.njit(function, no_cfunc_wrapper=True, no_cpython_wrapper=True, **OPTIONS))


def entry_kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    # numba would notice edits to this function's own file only, and miss those to what it inlines.
    # It names its cache files after the function, so put the whole engine's digest in that name.
    function.__qualname__ += f"_{_source_digest()}"
    return cast(Function, numba.njit(function, cache=True, nogil=True, no_cfunc_wrapper=True, **OPTIONS))


def machine_code(entry: Function, *arguments: Any) -> Function:
    """An entry kernel for arguments of exactly these types, which it no longer checks.

    For a single cell, finding the types of named tuples takes longer than the kernel.
    """
    return cast(Function, cast(Any, entry).compile(tuple(map(numba.typeof, arguments))))


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
