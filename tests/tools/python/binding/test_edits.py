"""An edited policy is never pooled with its old work."""
import functools

import pytest

from contractlab import InputError
from harness import series_bytes
from sellers import run, wanderer


# A run plays its first trajectory twice more, and this many from each file that it takes work from.
REPEATED = 1 + 4  # the first at once, and the first four at the end
REPLAYED = 3


class Counted:
    """Wanders, and counts its trajectories where the digest does not look."""

    def __init__(self, path):
        self.path = path
        path.write_text("")

    def policy(self, steps, fail_at=None):
        def counted(shop, random):
            with self.path.open("a") as file:
                file.write(".")
            if self.path.stat().st_size == fail_at:
                raise KeyboardInterrupt
            yield from wanderer(shop, random, steps)

        return counted

    def take(self):
        played = self.path.stat().st_size
        self.path.write_text("")
        return played


@pytest.fixture
def counted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Counted(tmp_path / "played")


def test_reuse_takes_only_the_same_policys_work(counted):
    run(counted.policy(5), "old.h5")
    assert counted.take() == 40 + REPEATED
    run(counted.policy(5), "grown.h5", reuse="old.h5", trajectories=25)
    assert counted.take() == 10 + REPEATED + REPLAYED
    with pytest.warns(UserWarning, match="no algorithm here has the same settings and code"):
        run(counted.policy(6), "edited.h5", reuse=["old.h5"])
    assert counted.take() == 40 + REPEATED
    run(wanderer, "fresh.h5", trajectories=25)
    run(functools.partial(wanderer, steps=6), "fresh-edited.h5")
    assert series_bytes("grown.h5") == series_bytes("fresh.h5")
    assert series_bytes("edited.h5") == series_bytes("fresh-edited.h5")


def test_a_lean_result_has_less_to_give(counted):
    run(counted.policy(5), "lean.h5", lean=True)
    counted.take()
    with pytest.warns(UserWarning, match="a lean result keeps only their statistics"):
        run(counted.policy(5), reuse="lean.h5", trajectories=25)
    assert counted.take() == 50 + REPEATED + REPLAYED


def test_a_journal_refuses_an_edited_policy(counted):
    with pytest.raises(KeyboardInterrupt):
        run(counted.policy(5, fail_at=10), "out.h5")
    with pytest.raises(InputError, match="the algorithm of series 'mine' is .*python-source"):
        run(counted.policy(6, fail_at=10), "out.h5")
    run(counted.policy(5, fail_at=10), "out.h5")
    assert counted.take() == 41 + 1 + REPEATED + REPLAYED  # the first run repeated only once


def test_shards_are_joined_by_reuse_and_a_default_may_be_spelled_out(counted):
    def policy(shop, random, steps=5):
        yield from counted.policy(steps)(shop, random)

    for index in range(2):
        run(policy, f"{index}.h5", shard=(index, 2))
    run(policy, reuse=["0.h5", "1.h5"], keys={"algorithm": [{"kind": "mine", "steps": 5.0}]})
    assert counted.take() == 40 + 2 * (REPEATED + REPLAYED)
