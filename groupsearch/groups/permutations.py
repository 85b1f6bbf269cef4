"""Permutations of 0..v-1 as tuples of images, composed as (f∘g)(x) = f(g(x))."""

from collections.abc import Iterable, Sequence

Permutation = tuple[int, ...]


def compose(f: Sequence[int], g: Sequence[int]) -> Permutation:
    return tuple(f[x] for x in g)


def inverse(f: Sequence[int]) -> Permutation:
    return tuple(sorted(range(len(f)), key=f.__getitem__))


def cycles(f: Sequence[int]) -> list[list[int]]:
    """The cycles of length above 1, each starting at its least point."""
    found = []
    seen = set()
    for start in range(len(f)):
        if start not in seen and f[start] != start:
            cycle = [start]
            while f[cycle[-1]] != start:
                cycle.append(int(f[cycle[-1]]))
            seen.update(cycle)
            found.append(cycle)
    return found


def from_cycles(disjoint: Iterable[Sequence[int]], degree: int) -> Permutation:
    images = list(range(degree))
    for cycle in disjoint:
        for point, image in zip(cycle, [*cycle[1:], *cycle[:1]], strict=True):
            images[point] = image
    return tuple(images)


def cycle_string(f: Sequence[int], base: int = 0) -> str:
    """
    >>> cycle_string((1, 0, 2, 4, 3))
    '(0,1)(3,4)'
    """
    return "".join(f"({','.join(str(x + base) for x in cycle)})" for cycle in cycles(f)) or "()"
