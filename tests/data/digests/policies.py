"""Policies of many shapes. As a script, it prints their digests here and in a worker of joblib."""
import abc
import collections
import dataclasses
import enum
import functools
import json
import typing

import helpers
import joblib
import numpy as np

from contractlab.policies._digest import Digest


class Abstract(abc.ABC):
    @abc.abstractmethod
    def price(self):
        """Of the next batch."""

    def __call__(self, shop, random):
        yield self.price()


class Concrete(Abstract):
    def price(self):
        return 0.5


class Chained(Concrete):
    def __init__(self):
        super().__init__()

    def price(self):
        return super().price() / 2


class Prices(collections.abc.Sequence):
    def __getitem__(self, index):
        return [0.2, 0.4][index]

    def __len__(self):
        return 2


class WithProperty(metaclass=abc.ABCMeta):
    @property
    @abc.abstractmethod
    def low(self): ...

    @classmethod
    @abc.abstractmethod
    def make(cls): ...


class Priced(typing.Protocol):
    def price(self): ...


class Follows(Priced):
    def price(self):
        return 0.5


class Box(typing.Generic[typing.AnyStr]):
    size = 3


class Tags(set):
    pass


class FrozenTags(frozenset):
    pass


class Slotted:
    __slots__ = ("low", "high")

    def __init__(self):
        self.low, self.high = 0.1, 0.9


@dataclasses.dataclass(frozen=True)
class Record:
    low: float = 0.1
    seen: list = dataclasses.field(default_factory=list)


Pair = collections.namedtuple("Pair", "low high", defaults=[0.9])


class Mood(enum.Enum):
    BOLD = 1
    SHY = 2


class Meta(type):
    def price(cls):
        return 0.5


class WithMeta(metaclass=Meta):
    pass


def using(value):
    def policy(shop, random):
        yield value

    return policy


def through_a_module(shop, random):
    yield helpers.step(np.ones(2).mean())


def importing(shop, random):
    import helpers as mine
    from helpers import step
    yield step(mine.RATE)


def passing_a_module(shop, random):
    yield (lambda module: module.RATE)(helpers)


POLICIES = {
    "abstract base": Concrete(), "super": Chained(),
    "library base": using(Prices()), "abstract property": using(WithProperty),
    "protocol": using(Follows()), "generic": using(Box()),
    "set of words": using(Tags("abcdefgh")), "frozen set of words": using(FrozenTags("abcdefgh")),
    "set of numbers": using(Tags([3, 1, 2, 12])), "colliding set": using(Tags([16, 8, 0])),
    "slots": using(Slotted()), "dataclass": using(Record()), "named tuple": using(Pair(0.1)),
    "enum": using(Mood.SHY), "metaclass": using(WithMeta),
    "containers": using([collections.deque([1, 2]), collections.Counter("aab"), {"a", "b"}]),
    "partial": functools.partial(using(np.arange(3))), "method": Concrete().__call__,
    "module": through_a_module, "import": importing, "passed module": passing_a_module}


def digests(policies):
    return {name: Digest(policy).text for name, policy in policies.items()}


if __name__ == "__main__":
    before = digests(POLICIES)
    in_a_worker, = joblib.Parallel(2)([joblib.delayed(digests)(POLICIES)])
    print(json.dumps([before, in_a_worker]))
