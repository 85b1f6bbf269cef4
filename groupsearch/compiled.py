"""The decorator for hot loops, and the seeded generator that they draw from."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., object])

# In a kernel, int() keeps its argument's width and sign; this gives a true 64-bit integer.
signed = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk.

    numba keys its cache on the defining file alone: after editing a kernel that other files'
    kernels call, run `make clean`.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inner_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, compiled without reference counting.

    Counting references to its arguments would cost more than the work of a small kernel.
    """
    options: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


def random_state(*seed: int, words: int = 1) -> np.ndarray:
    """A generator state for `random_bits`, fixed by the given non-negative integers."""
    return np.random.SeedSequence(seed).generate_state(words, np.uint64)


@kernel
def random_bits(state: np.ndarray) -> np.uint64:
    """SplitMix64. The state is explicit, so a stream is the same on every worker and machine."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def random_fraction(state: np.ndarray) -> float:
    """Uniform on [0, 1)."""
    return float(random_bits(state) >> np.uint64(11)) * 2.0**-53


@kernel
def random_below(state: np.ndarray, bound: int) -> int:
    """Uniform on 0..bound-1."""
    return int(random_fraction(state) * bound)


@kernel
def shuffle(state: np.ndarray, items: np.ndarray) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = random_below(state, last + 1)
        items[last], items[other] = items[other], items[last]


@kernel
def random_orders(state: np.ndarray, count: int, v: int) -> np.ndarray:
    """Independent uniform permutations of 0..v-1, one to a row."""
    orders = np.empty((count, v), np.uint8)
    for order in orders:
        for point in range(v):
            order[point] = point
        shuffle(state, order)
    return orders
