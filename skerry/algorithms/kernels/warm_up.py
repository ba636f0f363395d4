"""The one-off compile, done before the first turn so that the run's clock can be stopped for it."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial

from skerry.algorithms.base import Algorithm


def uncompiled(algorithms: Iterable[type[Algorithm]]) -> list[type[Algorithm]]:
    with_kernels = [algorithm for algorithm in dict.fromkeys(algorithms) if algorithm.has_kernels]
    if not with_kernels:
        return []  # and Numba is never imported
    from skerry.algorithms.kernels.compiling import is_compiled

    return [algorithm for algorithm in with_kernels if not is_compiled(algorithm)]


def compile_all(algorithms: Iterable[type[Algorithm]]) -> None:
    for algorithm in uncompiled(algorithms):
        from skerry.algorithms.kernels.compiling import compile_once

        compile_once(algorithm)


def parts_of(algorithm: type[Algorithm]) -> Sequence[Callable[[], None]]:
    """Work towards its compile, which several processes can share. `compile_all` does what they leave."""
    return algorithm._compile_parts() or [partial(compile_all, [algorithm])]


@cache
def load(algorithm: type[Algorithm]) -> None:
    """Brings its kernels into this process, which a first turn would otherwise spend time on."""
    compile_all([algorithm])
    algorithm.compile()
