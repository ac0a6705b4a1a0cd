"""A normal that is mostly outside [0, 1]."""
import re

import pytest
from scipy.stats import norm

from harness import MARKET

WIDE = {"kind": "normal", "mean": 0.3, "sd": 10}
SOUND = {"kind": "normal", "mean": 0.4, "sd": 0.2}


def warnings(cli, market, **keys):
    said = cli("solve", cli.study(market={**MARKET, **market}, **keys)).stderr
    return [line for line in said.splitlines() if "cut off" in line]


@pytest.mark.parametrize("mean, sd", [(1, 10), (0.5, 2), (-0.2, 0.3)])
def test_the_warning_gives_the_share_that_is_kept(cli, mean, sd):
    [line] = warnings(cli, {"types": {"kind": "Normal", "mean": mean, "sd": sd}})
    kept = float(re.search(r"warning: study.toml:3: market.types: only (\S+)%", line)[1])
    assert kept == pytest.approx(100 * (norm.cdf(1, mean, sd) - norm.cdf(0, mean, sd)), rel=0.05)


@pytest.mark.parametrize("mean, sd", [(0.4, 0.2), (0, 0.3), (1, 0.1), (0.5, 0.6)])
def test_a_normal_that_keeps_about_half_or_more_gets_none(cli, mean, sd):
    assert not warnings(cli, {"types": {"kind": "normal", "mean": mean, "sd": sd}})


def test_parts_and_bandwidths_are_named(cli):
    parts = [{**SOUND, "weight": 1}, {**WIDE, "weight": 1}, {**WIDE, "weight": 0}]
    buyer = {"kind": "spectrum", "a": 2, "penalty": 1, "bandwidth": WIDE}
    lines = warnings(cli, {"buyer": buyer, "types": {"kind": "mixture", "parts": parts}})
    assert [line.split(": ")[3] for line in lines] == ["market.buyer.bandwidth",
                                                       "market.types.parts[2]"]


def test_a_family_and_a_sweep_are_told_once(cli):
    types = {**SOUND, "mean": {"between": [-0.3, 1]}}
    [line] = warnings(cli, {"types": types}, sweep={"market.offers": [3, 4]})
    assert re.search(r"in \d+ of the first 50 instances", line)
    assert cli("run", "study.toml", "--dry-run", "--trajectories", 20).stderr.count("cut off") == 1
