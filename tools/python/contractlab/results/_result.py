"""A whole result."""
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ._file import FileAsLoaded
from ._series import Market, Series
from ._tables import data_frame, summary_html

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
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
    _file: FileAsLoaded | bytes | None = field(default=None, repr=False)
    # By kind, of the policies in Python. It is for reading, and is never run.
    policy_sources: dict[str, str] = field(default_factory=dict, repr=False)

    def __getitem__(self, name: str) -> Series:
        return self.series[name]

    def __iter__(self) -> Iterator[Series]:
        return iter(self.series.values())

    def __len__(self) -> int:
        return len(self.series)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each series and horizon.

        It has the final regret (`mean`, `stderr`, `low`, `high`, `doubtful`), `exceeds_offers`,
        `money`, and a column for each swept key and for each measure's mean.
        """
        return data_frame(self)

    def _repr_html_(self) -> str:
        caption = f"{self.trajectories} trajectories, seed {self.seed}"
        if self.instances is not None:
            caption += f", {self.instances} instances"
        return summary_html(caption, list(self))
