"""The definitions, written naively, to hold the fast paths against."""

from collections import Counter
from itertools import combinations, permutations


def coverage(rows, t):
    return Counter(s for row in rows for s in combinations([int(x) for x in row], t))


def is_psca(rows, t):
    counts = coverage(rows, t)
    return len({counts[s] for s in permutations(range(len(rows[0])), t)}) == 1


def elements(group):
    found = [tuple(range(group.degree))]
    seen = set(found)
    for element in found:
        for generator in group.generators:
            product = tuple(generator[x] for x in element)
            if product not in seen:
                seen.add(product)
                found.append(product)
    return found


def coset_rows(group, orders):
    return [tuple(g[x] for x in order) for g in elements(group) for order in orders]


def conjugates(group):
    """Every conjugate in S_v, as a set of rows."""
    members, v = elements(group), group.degree
    found, covered = set(), set()
    for h in permutations(range(v)):
        if h not in covered:
            coset = [tuple(g[x] for x in h) for g in members]
            covered.update(coset)
            found.add(frozenset(tuple(h.index(x) for x in row) for row in coset))
    return found


def mirrored(rows):
    """The group with its rows reversed, renamed so that it is a group again."""
    return frozenset(tuple(len(row) - 1 - x for x in reversed(row)) for row in rows)


def psca_classes(group, t):
    """The number of PSCA conjugates, and their classes under reversal."""
    good = [rows for rows in conjugates(group) if is_psca(list(rows), t)]
    return len(good), {frozenset([rows, mirrored(rows)]) for rows in good}
