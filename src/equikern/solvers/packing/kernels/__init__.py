"""Inner loops, each written once and run in two ways.

As plain Python they work on lists and are exact at any size. `runtime.machine` compiles the same
functions for int64 arrays, so they use only what Numba accepts: flat arrays, tuples and loops.
"""
