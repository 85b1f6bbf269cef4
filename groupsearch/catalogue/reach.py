"""What a catalogue may be asked for."""

from math import factorial

from groupsearch.errors import LimitError
from groupsearch.limits import check_integer, check_strength

MAX_SYMBOLS = 10
MAX_ROWS = 240

# By strength and λ: the most symbols for which a complete level fits in memory. An entry
# covers every λ down to the one before it.
_COMPLETE_LEVELS = {
    2: {1: MAX_SYMBOLS, 2: 9, 3: 6, 4: 5, 10: 4, 120: 3},
    3: {2: MAX_SYMBOLS, 3: 5, 15: 4},
    4: {2: MAX_SYMBOLS},
    5: {1: MAX_SYMBOLS},
}


def check_parameters(v: object, t: object, lambda_: object) -> tuple[int, int, int]:
    symbols = check_integer("the number of symbols v", v, 2, MAX_SYMBOLS)
    strength = check_strength(t, symbols)
    multiplicity = check_integer("lambda", lambda_, 1)
    rows = factorial(strength) * multiplicity
    if rows > MAX_ROWS:
        raise LimitError(
            f"a PSCA({v},{t},{lambda_}) has {rows:,} rows, past the catalogue's limit of {MAX_ROWS}"
        )
    return symbols, strength, multiplicity


def check_complete_level(v: int, t: int, lambda_: int) -> None:
    reach = next((most for top, most in _COMPLETE_LEVELS[t].items() if lambda_ <= top), t)
    if v > reach:
        raise LimitError(
            f"listing every PSCA({v},{t},{lambda_}) is past the limit, which is v = {reach} for"
            " this t and λ; stop at the first solution (--first), extend one array (--extend), or"
            " hold the symbols to given distributions (--distribution)"
        )
