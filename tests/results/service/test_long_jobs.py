"""What --dry-run and --time-limit promise."""
import re

import pytest

from harness import SANITIZED

POSTED = {"offers": 1, "buyer": {"kind": "posted-price"}}
COMMIT = {"horizons": [1e4], "algorithm": [{"kind": "commit", "grid": 8}]}


@pytest.mark.skipif(SANITIZED, reason="the sanitizers have a heap of their own")
@pytest.mark.parametrize("keys", [
    {},
    {**COMMIT, "trajectories": 1, "market": {
        **POSTED, "types": {"kind": "dirichlet", "bins": 1000}, "changes": {"count": 300}}},
    {**COMMIT, "trajectories": 6, "market": {
        **POSTED, "types": {"kind": "dirichlet", "bins": 1000}, "changes": {"count": 300}}},
    {**COMMIT, "trajectories": 4, "algorithm": [{"kind": "commit", "grid": 3000}]},
    {**COMMIT, "trajectories": 300_000, "market": {**POSTED, "types": {"kind": "uniform"}}}])
def test_the_estimate_of_memory_is_within_a_factor_of_two(cli, keys):
    run = "run", cli.study(**keys), "--threads", 2
    planned = float(re.search(r"memory +about (\S+) MB", cli(*run, "--dry-run").stdout)[1])
    peak = cli(*run, "-o", "out.h5", launcher=["/usr/bin/time", "-f", "%M"]).stderr.split()[-1]
    assert 0.5 < planned / (int(peak) / 1000) < 2


def test_a_run_that_cannot_check_every_instance_in_time_still_makes_progress(cli):
    market = {**POSTED, "changes": {"count": 20},
              "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}
    run = "run", cli.study(**COMMIT, market=market, trajectories=1e6), "-o", "out.h5"
    saved = [int(re.search(r"with (\d+) of", cli(*run, "--time-limit", "1s", status=75).stderr)[1])
             for _ in range(2)]
    assert 0 < saved[0] < saved[1]
