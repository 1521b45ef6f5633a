"""How kernels are compiled, vectorised and threaded, and their random streams. It holds no science."""

from dgvm_engine.numerics import lane_math  # noqa: F401  importing it gives lanes their meaning in numba
