"""What `contractlab plot` runs."""
import argparse
import functools
import math
import os
import signal
import sys
import warnings
from pathlib import Path
from typing import Any, NoReturn

from ._errors import ResultError
from .figures import save_figures
from .results._reader import load

_MOST_FORKS = 8  # each takes about 100 MB


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"contractlab: {message}\n")


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _choices(allowed: list[str], text: str) -> list[str]:
    if not set(chosen := _names(text.lower())) <= set(allowed):
        raise argparse.ArgumentTypeError(f"{text!r} is not among {', '.join(allowed)}")
    return chosen


def _whole(text: str) -> int:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not number.is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(number)


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not a seller's name, '=' and a value")
    return name, value


def _reading(kind: str, value: str) -> dict[str, Any]:
    """How argparse reads an option of this kind."""
    readings: dict[str, dict[str, Any]] = {
        "text": {}, "number": {"type": float}, "whole": {"type": _whole},
        "texts": {"action": "append"}, "names": {"action": "extend", "type": _names},
        "pairs": {"action": "append", "type": _pair},
        "choices": {"action": "extend", "type": functools.partial(_choices, _names(value))}}
    return readings[kind]


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="python3 -m contractlab", description="Draw the figures of results.",
                     argument_default=argparse.SUPPRESS)
    table = Path(__file__).with_name("plot_options.txt").read_text(encoding="utf-8")
    for row in (line for line in table.splitlines() if not line.startswith("#")):
        names, argument, kind, value, summary = row.split(" | ")
        if kind == "flag":
            parser.add_argument(names, dest=argument, action="store_true", help=summary)
        elif names.startswith("-"):
            parser.add_argument(*names.split(","), dest=argument, metavar=value, help=summary,
                                **_reading(kind, value))
        else:
            parser.add_argument(argument, nargs="+", metavar=value, help=summary)
    parser.add_argument("--fits", help=argparse.SUPPRESS)  # from `contractlab plot`
    parser.set_defaults(folder="figures", processes=min(len(os.sched_getaffinity(0)), _MOST_FORKS))
    return parser


def _tell(message: str) -> None:
    print(f"contractlab: {message}", file=sys.stderr)


def main() -> int:
    given = vars(_parser().parse_args())
    given |= {option: dict(given[option]) for option in ("labels", "colours") if option in given}
    tell_once = functools.cache(_tell)  # every figure may have the same complaint
    warnings.showwarning = lambda message, *_, **__: tell_once(str(message))
    try:
        paths = dict.fromkeys(given.pop("result"))  # once each, as in a report
        for path in save_figures([load(each) for each in paths], **given):
            print(path)
    except ResultError as error:
        _tell(str(error))
        return 2
    except OSError as error:
        _tell(f"{error.filename or given['folder']}: {error.strerror}")
        return 2 if error.filename else 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
