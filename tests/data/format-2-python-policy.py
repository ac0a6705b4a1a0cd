"""The policy of format-2-python-*.h5. An edit changes its digest, and the shards no longer fit."""
import dataclasses

import numpy as np

import contractlab
from contractlab import Batch

PRICES = np.arange(1, 8) / 8


@dataclasses.dataclass
class Tally:
    price: float
    revenue: float


def best(tallies):
    return max(tallies, key=lambda tally: tally.revenue).price


def sampler(shop, random, tries=4):
    tallies = []
    for price in random.choice(PRICES, tries, replace=False):
        sales = yield Batch([price], int(shop.horizon**0.5), explore=True)
        tallies.append(Tally(price, sales.revenue))
    yield contractlab.Batch([best(tallies)], shop.horizon)


if __name__ == "__main__":
    contractlab.main({"sampler": sampler})
