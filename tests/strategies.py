"""Hypothesis strategies for arrays and groups."""

import random
from functools import cache

from hypothesis import strategies as st

from groupsearch import Group, read_group

# Random generators nearly always give S_v or A_v, so the groups are subgroups of these.
_PARENTS = [
    "S4",
    "S5",
    "AGL(1,5)",
    "PGL(2,5)",
    "(1,2),(1,3,5)(2,4,6),(1,3)(2,4)",
    "(1,2,3),(1,2),(1,4)(2,5)(3,6)",
    "(1,2,3,4),(1,2),(5,6)",
    "PSL(3,2)",
    "AGL(1,7)",
    "AGL(3,2)",
    "PGL(2,7)",
    "(1,2,3,4),(1,2),(1,5)(2,6)(3,7)(4,8)",
    "AGL(2,3)",
]


@cache
def _parent(text):
    return read_group(text).rows().tolist()


def orders(v, least=1, most=4):
    return st.lists(st.permutations(range(v)), min_size=least, max_size=most)


@st.composite
def groups(draw, max_degree=7):
    rows = _parent(draw(st.sampled_from([p for p in _PARENTS if len(_parent(p)[0]) <= max_degree])))
    pick = random.Random(draw(st.integers(0, 10**6)))
    group = Group(len(rows[0]), pick.choices(rows, k=pick.choice([1, 2, 2, 2, 3])))
    return group.conjugate(draw(st.permutations(range(group.degree))))
