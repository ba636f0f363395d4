"""What the Numba kernels of every family share: compiling and its cache, random numbers, vector lanes."""
