"""Bounds on g(V,T), the least multiplicity of a PSCA, each with its derivation."""

import argparse

from groupsearch.cli.shared import add_certificates_argument, report

HELP = "show the bounds on g(v,t) and where they come from"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("v", type=int, metavar="V", help="the number of symbols")
    parser.add_argument("t", type=int, metavar="T", help="the strength")
    add_certificates_argument(parser)


def run(args: argparse.Namespace) -> int:
    from groupsearch.bounds.bounds import known_bounds

    known = known_bounds(args.v, args.t, certificates=args.certificates)
    name = f"g({known.v},{known.t})"
    lines = [
        f"{name} = {known.upper}"
        if known.lower == known.upper
        else f"{known.lower} <= {name} <= {known.upper}",
        f"Lower bound ({known.lower_basis}): {known.lower_source}",
        "Upper bound (computed):",
        *("  " + step for step in known.certificate.derivation()),
    ]
    if known.paper is not None:
        lines.append(f"The paper's upper bound: {known.paper}")
    report(args, known.to_json(), "\n".join(lines))
    return 0
