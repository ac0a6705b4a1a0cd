"""The ranks of a scorecard, which leave out an entrant who offers more than the market allows."""
import glob
from collections.abc import Collection
from typing import NamedTuple

from ..results._result import Result
from ..running._report import report


class Standing(NamedTuple):
    rank: int | None = None
    tied_with_best: bool | None = None


def standings(result: Result, entrants: Collection[str], measure: str | None
              ) -> dict[str, Standing]:
    """By series, and by `measure` or else regret. It is empty where the result's own ranks hold."""
    # A kind that is in the suite and exceeds the offers does so by design.
    suites_kinds = {series.kind for series in result if series.name not in entrants}
    unranked = {series.name: Standing() for series in result
                if series.exceeds_offers and series.kind not in suites_kinds}
    if not (unranked or measure) or len(unranked) == len(result):
        return unranked
    # A tie is with the best of those that are left, so the program compares them afresh.
    ranked = [glob.escape(name) for name in result.series if name not in unranked]
    return unranked | {entry["name"]: Standing(entry["rank"], entry["tied_with_best"])
                       for entry in report(result, series=ranked, measure=measure)["series"]}
