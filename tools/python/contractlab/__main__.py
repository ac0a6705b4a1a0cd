"""What `contractlab plot` runs."""
import argparse
import signal
import sys
import warnings
from pathlib import Path

from . import ResultError, load, save_figures


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m contractlab",
                                     description="Draw the figures of a result.")
    parser.add_argument("result", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path("figures"))
    parser.add_argument("--format", action="append", choices=["png", "pdf", "svg"])
    parser.add_argument("--horizon", type=int)
    given = parser.parse_args()
    warnings.formatwarning = lambda message, *_, **__: f"contractlab: {message}\n"
    try:
        formats = given.format or ("png", "pdf")
        for path in save_figures(load(given.result), given.output, formats, given.horizon):
            print(path)
    except ResultError as error:
        print(f"contractlab: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"contractlab: {error.filename or given.output}: {error.strerror}", file=sys.stderr)
        return 2 if error.filename else 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
