"""A result's series and markets. docs/reference/results.md gives each array's axes."""
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._arrays import Counts, Reals
from ._lazy import Lazy

NO_MEASURES = "its trajectories are from a release that kept no measures"


@dataclass(frozen=True)
class Swept:
    """The value that a swept key has in one series. `number` is NaN where it is no number."""
    key: str
    text: str
    number: float
    is_label: bool = False  # whether the text is the `label` of a table


@dataclass(frozen=True, eq=False, repr=False)
class Market(Lazy):
    """In a family, `optimum`, `f_max`, the density and the best menu are those of instance 0.

    `label` is the study's label of the market, followed by its swept values.
    """
    index: int
    label: str
    description: str
    swept: tuple[Swept, ...]
    offers: int
    optimum: float
    f_max: float
    units: tuple[float, float] | None
    type: Reals
    density: Reals
    best_menu: Reals
    best_regions: Reals
    # Families only, by instance. The two dicts go by key, such as "market.types.alpha".
    instance_optimum: Reals | None = None
    instance_f_max: Reals | None = None
    drawn: dict[str, Reals] = field(default_factory=dict)
    drawn_weight: dict[str, Reals] = field(default_factory=dict)
    # From format version 3.
    money: float | None = None  # what a revenue or a regret of 1 stands for
    unit_cost: float = 0.0
    theory_note: str = ""  # why it has no bound
    horizon: int | None = None  # if the market depends on it, the one that these fields describe
    atom: Reals | None = None
    atom_share: Reals | None = None
    # Where it changes, by period. The density and the best menu above are then the last period's.
    period_start: Reals | None = None  # as a share of the horizon
    period_optimum: Reals | None = None
    period_menu: Reals | None = None
    # From format version 4.
    own_label: str = ""  # without the swept values
    demand: Reals | None = None  # with a posted price, the share who would pay each `type`
    dimension: int = 0  # the number of features
    stock: int | None = None

    @property
    def labels(self) -> list[str]:
        """Those that the study gave to it and to its swept tables."""
        given = [self.own_label, *(value.text for value in self.swept if value.is_label)]
        return [label for label in given if label]

    def __repr__(self) -> str:
        return f"<Market {self.label if self.labels else self.description}>"


@dataclass(frozen=True)
class Exponent:
    """The fit over all horizons. NaN stands for what does not apply, and `note` says why."""
    value: float
    low: float
    high: float
    intercept: float
    monte_carlo_error: float
    without_log_factor: float
    theory: float
    stated: float
    note: str
    doubtful: bool = False
    of_worst: float = math.nan


@dataclass(frozen=True, eq=False)
class Fits:
    """What was fitted over some of a series' horizons."""
    exponent: Exponent
    part_slope: Reals
    local_slope: Reals
    local_slope_interval: Reals | None
    doubtful: NDArray[np.bool_] | None = None  # of the means, which format version 1 does not mark


@dataclass(frozen=True, eq=False)
class Measure:
    """By horizon: its mean and 95% interval, over the `count` trajectories that have it."""
    mean: Reals
    low: Reals
    high: Reals
    doubtful: NDArray[np.bool_]
    count: Counts
    _read_values: Callable[[], Reals] = field(repr=False)

    @property
    def values(self) -> Reals:
        """By horizon and trajectory, with NaN where a trajectory has none."""
        return self._read_values()


class _Measures(dict[str, Measure]):
    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(f"{name!r} is not among the measures {', '.join(self)}" if self else
                       f"{name!r}: {NO_MEASURES}; run the study again, without reuse")


@dataclass(frozen=True, eq=False, repr=False)
class Series(Lazy):
    """One seller in one market. Its arrays are the result file's datasets, under the same names."""
    name: str
    algorithm: str
    algorithm_index: int
    kind: str
    engine: str
    market: Market
    exponent: Exponent
    horizon: Counts
    grid: Counts
    bound: Reals
    time: Counts
    mean: Reals
    stderr: Reals
    interval: Reals
    band: Reals
    quantiles: Reals
    parts: Reals
    part_slope: Reals
    local_slope: Reals
    final_regret: Reals
    final_bundle: Reals
    learned_menu: Reals
    learned_regions: Reals
    learned_share: Reals
    # TLVO and TLFO only.
    phases: Counts | None = None
    cells: Reals | None = None
    histogram: Reals | None = None
    # Families only.
    instance_regret: Reals | None = None
    worst: Reals | None = None
    worst_instance: Counts | None = None
    # From format version 2.
    doubtful: Counts | None = None
    local_slope_interval: Reals | None = None
    rank: int | None = None
    tied_with_best: bool | None = None
    exact: bool = True
    label: str = ""
    swept: tuple[Swept, ...] = ()  # the market's values, and then the algorithm's
    source: str = ""  # the path that was given to `load`
    part: tuple[str, ...] = ()  # the names along the last axis of `parts`
    rank_horizon: int | None = None
    # From format version 3. `measures` gives these arrays by name.
    exceeds_offers: bool | None = None
    measure: tuple[str, ...] = ()
    measure_mean: Reals | None = None
    measure_interval: Reals | None = None
    measure_doubtful: Counts | None = None
    measure_count: Counts | None = None
    final_measures: Reals | None = None
    offered: Reals | None = None  # trajectory 0's menu, by horizon, checkpoint and offer
    seller_label: str = ""  # the study's `label`
    restart: Counts | None = None  # by horizon, the buyers between two restarts
    change_time: Reals | None = None  # by horizon, the buyers before each change in instance 0
    changes_are_shared: bool = False  # whether every instance has those times
    # From `worst`: by horizon, the [market] table that it found; and the last of those markets.
    found: tuple[dict[str, Any], ...] | None = None
    found_market: Market | None = None
    # By horizon and name, what a policy recorded as it went: the mean and the ends of its 95%
    # interval at each checkpoint.
    along: dict[int, dict[str, Reals]] = field(default_factory=dict)

    @property
    def measures(self) -> Mapping[str, Measure]:
        """By name. Trajectories from before format version 3 have none."""
        return _Measures((name, self._measure(i)) for i, name in enumerate(self.measure))

    def _measure(self, column: int) -> Measure:
        mean, interval, doubtful, count = (np.asarray(array)[:, column] for array in (
            self.measure_mean, self.measure_interval, self.measure_doubtful, self.measure_count))
        return Measure(mean, interval[:, 0], interval[:, 1], doubtful.astype(bool), count,
                       partial(self._measure_values, column))

    def _measure_values(self, column: int) -> Reals:
        return np.asarray(self.final_measures)[:, column]

    @property
    def money(self) -> float | None:
        """What a regret of 1 stands for, where the market has prices in money."""
        return self.market.money

    @property
    def is_family(self) -> bool:
        return self.instance_regret is not None

    @property
    def is_doubtful(self) -> NDArray[np.bool_]:
        """By horizon and checkpoint. Format version 1 has no marks."""
        return (np.zeros(self.mean.shape) if self.doubtful is None else self.doubtful).astype(bool)

    def row(self, horizon: float | None = None) -> int:
        """Where a horizon stands on the first axis of the arrays; by default, the longest."""
        if horizon is None:
            return len(self.horizon) - 1
        rows = np.flatnonzero(self.horizon == round(horizon))
        if not rows.size:
            raise ValueError(f"{self.name} did not run at T = {horizon:g}, "
                             f"only at {self.horizon.tolist()}")
        return int(rows[0])

    def __repr__(self) -> str:
        return f"<Series {self.name}: {len(self.horizon)} horizons>"


def longest_shared(horizons: Iterable[Counts]) -> int | None:
    return max(set.intersection(*(set(each.tolist()) for each in horizons)), default=None)
