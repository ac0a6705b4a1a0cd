"""A whole result."""
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ._file import FileAsLoaded
from ._series import Market, Series
from ._tables import data_frame, summary_html, summary_text

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Index it by a series' name, or iterate over its series in the study's order.

    `markets` has one for each point of a sweep, and `policy_sources` the code of your policies.
    """
    series: dict[str, Series]
    markets: list[Market]
    study: str
    seed: int
    trajectories: int
    instances: int | None = None
    # What `report` reads: the file, or its contents if a run had no output.
    _file: FileAsLoaded | bytes | None = None
    # By kind, of the policies in Python. It is for reading, and is never run.
    policy_sources: dict[str, str] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Series:
        return self.series[name]

    def __iter__(self) -> Iterator[Series]:
        return iter(self.series.values())

    def __len__(self) -> int:
        return len(self.series)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each series and horizon.

        It has the final regret (`mean`, `stderr`, `low`, `high`, `doubtful`), `exceeds_offers`,
        `market_label`, and a column for each swept key and for each measure's mean. Where `money`
        says what a regret of 1 stands for, `mean_money`, `low_money`, `high_money` and
        `simple_regret_money` are in money.
        """
        return data_frame(self)

    @property
    def _caption(self) -> str:
        instances = "" if self.instances is None else f", {self.instances} instances"
        return f"{self.trajectories} trajectories, seed {self.seed}{instances}"

    def __repr__(self) -> str:
        return summary_text(self._caption, list(self))

    def _repr_html_(self) -> str:
        return summary_html(self._caption, list(self))
