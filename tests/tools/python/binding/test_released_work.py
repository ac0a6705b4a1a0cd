"""The work of a Python policy that 0.2.0 stored. tests/data/README.md says how it was made."""
import subprocess
import sys

import numpy as np

import contractlab
from harness import DATA, call
from sellers import ENVIRONMENT

SCRIPT = [sys.executable, DATA / "format-2-python-policy.py"]
SHARDS = sorted(DATA.glob("format-2-python-shard-*.h5"))
MERGED = DATA / "format-2-python-merged.h5"


def assert_is_the_releases(path):
    ours, theirs = (contractlab.load(each)["sampler"] for each in (path, MERGED))
    assert np.array_equal(ours.final_regret, theirs.final_regret)
    assert np.array_equal(ours.mean, theirs.mean)


def test_its_shards_merge(tmp_path):
    call(*SCRIPT, "merge", *SHARDS, "-o", tmp_path / "out.h5", env=ENVIRONMENT)
    assert_is_the_releases(tmp_path / "out.h5")


def test_its_result_serves_reuse(tmp_path):
    done = subprocess.run([*SCRIPT, "run", MERGED, "--reuse", MERGED, "-o", tmp_path / "out.h5",
                           "--ignore-fingerprint"],
                          env=ENVIRONMENT, capture_output=True, text=True, check=True)
    assert_is_the_releases(tmp_path / "out.h5")
    # Only trajectories that were taken from it lack the measures.
    assert contractlab.load(tmp_path / "out.h5")["sampler"].exceeds_offers is None, done.stderr
