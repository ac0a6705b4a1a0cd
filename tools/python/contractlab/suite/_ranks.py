"""The ranks of a scorecard."""
from typing import NamedTuple

from ..results._result import Result
from ..running._report import report


class Standing(NamedTuple):
    rank: int | None
    tied_with_best: bool | None


def standings(result: Result, measure: str | None) -> dict[str, Standing]:
    """By series, and by `measure` or else regret."""
    if measure is None:
        return {series.name: Standing(series.rank, series.tied_with_best) for series in result}
    return {entry["name"]: Standing(entry["rank"], entry["tied_with_best"])
            for entry in report(result, measure=measure)["series"]}
