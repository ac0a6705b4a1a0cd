"""A stored study keeps the meaning that it had, though the defaults have changed since."""
import shutil

import numpy as np
import pytest
from scipy import stats

import contractlab
from harness import DATA


def test_shards_merge_and_their_study_reruns_on_the_markets_of_its_day(cli):
    shards = [shutil.copy(DATA / f"format-3-defaults-shard-{i}.h5", cli.folder) for i in range(2)]
    cli("merge", *shards, "-o", "merged.h5")
    cli("run", "merged.h5", "-o", "again.h5")
    cli("run", "again.h5", "-o", "once-more.h5")
    prices = np.linspace(0, 1, 100_001)
    truncated = (prices * stats.truncnorm(-7 / 3, 1, 0.7, 0.3).sf(prices)).max()
    merged, *reruns = (contractlab.load(cli.folder / f"{name}.h5")
                       for name in ("merged", "again", "once-more"))
    normal, chained, binned = (market.optimum for market in merged.markets)
    assert (normal, chained) == pytest.approx((truncated, 0.25))
    assert 0.09 < binned < 0.1  # on its rows it is 0.1
    for rerun in reruns:
        assert [market.optimum for market in rerun.markets] == [normal, chained, binned]
        for series in merged:
            # What it explores is certain. The rest was drawn by the streams of its day.
            assert np.array_equal(rerun[series.name].parts[..., :3], series.parts[..., :3])
            assert np.array_equal(rerun[series.name].final_regret,
                                  reruns[0][series.name].final_regret)
