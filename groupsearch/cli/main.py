"""Parse the command line, run one command, and turn its outcome into an exit code."""

import argparse
import importlib
import json
import logging
import os
import pkgutil
import shlex
import sys
from collections.abc import Sequence

import groupsearch
from groupsearch.cli import commands
from groupsearch.cli.interrupts import prompt_interrupts
from groupsearch.cli.shared import note
from groupsearch.errors import GroupsearchError

EXIT_REFUSED = 2
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="groupsearch",
        description="Find, count and prove perfect sequence covering arrays (PSCAs).",
        epilog="Exit codes: 0 yes or done; 1 no, or none found; 2 bad input or a refusal;"
        " 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=groupsearch.__version__)
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for entry in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{entry.name}")
        # Abbreviations are off, so that a new flag can never break an old script.
        command = subparsers.add_parser(
            entry.name, help=module.HELP, description=module.__doc__, allow_abbrev=False
        )
        module.configure(command)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.set_defaults(run=module.run)
    return parser


class _Notes(logging.Handler):
    """Shows what the library logs, such as the numbering that it assumed."""

    def emit(self, record: logging.LogRecord) -> None:
        note(f"note: {record.getMessage()}")


def _refuse(args: argparse.Namespace, message: str) -> int:
    note(f"groupsearch {args.command}: error: {message}")
    if args.json:
        print(json.dumps({"error": message}))
    return EXIT_REFUSED


def _interrupted(args: argparse.Namespace, words: Sequence[str]) -> int:
    from groupsearch.runs.workers import stop_local_workers

    stop_local_workers()
    if getattr(args, "checkpoint", None):
        note(f"\nInterrupted. To resume, run: {shlex.join(['groupsearch', *words])}")
    elif hasattr(args, "checkpoint"):
        note("\nInterrupted. Add --checkpoint PATH to be able to resume.")
    else:
        note("\nInterrupted.")
    return EXIT_INTERRUPTED


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else list(argv)
    args = build_parser().parse_args(words)
    logger = logging.getLogger("groupsearch")
    logger.handlers, logger.propagate = [_Notes()], False
    logger.setLevel(logging.INFO)
    try:
        with prompt_interrupts(lambda: _interrupted(args, words)):
            code = args.run(args)
        sys.stdout.flush()
        return int(code)
    except KeyboardInterrupt:
        return _interrupted(args, words)
    except BrokenPipeError:
        # The reader, `head` perhaps, has gone; keep the flush at exit from complaining too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_BROKEN_PIPE
    except (GroupsearchError, OSError) as error:
        return _refuse(args, str(error))
    except MemoryError:
        return _refuse(args, "out of memory")
