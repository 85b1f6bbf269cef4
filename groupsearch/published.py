"""The paper's values, for comparison only: nothing here may be reported as computed."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

NOT_IN_PAPER = "not in the paper"


@cache
def _values() -> dict[str, Any]:
    return json.loads((files("groupsearch") / "data" / "published.json").read_text("utf-8"))


def published(section: str) -> Any:
    """One section of data/published.json."""
    return _values()[section]


def compare(ours: object, theirs: object) -> str:
    """How a computed value stands to the paper's, which is None where the paper has none."""
    if theirs is None:
        return NOT_IN_PAPER
    return "agrees" if ours == theirs else f"differs: {ours} here, {theirs} in the paper"
