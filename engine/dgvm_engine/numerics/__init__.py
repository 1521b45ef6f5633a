"""How kernels are compiled, vectorised and threaded, and their random streams. It holds no science."""
