"""A loaded result: its arrays are read late, and yet are its own."""
import copy
import dataclasses
import errno
import os
import pickle
import resource
import shutil
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest

import contractlab
from contractlab import ResultError
from harness import DATA, MARKET, PURE_FOLDER

FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}


def stored(path, name="series/tlvo/final_regret"):
    with h5py.File(path) as file:
        return file[name][()]


def descriptors():
    return len(os.listdir("/proc/self/fd"))


def test_a_dataset_is_read_when_it_is_first_used(cli):
    path = cli.run()
    with h5py.File(path, "r+") as file:
        del file["series/tlvo/final_regret"]
        file.create_dataset("series/tlvo/final_regret", (3, 10**6), float, fillvalue=2)
    tracemalloc.start()
    try:
        series = contractlab.load(path)["tlvo"]
        assert series.mean.shape == (3, 64)
        assert tracemalloc.get_traced_memory()[1] < 5e6
        assert series.final_regret.sum() == 6e6
        assert tracemalloc.get_traced_memory()[1] > 24e6
    finally:
        tracemalloc.stop()
    assert series.final_regret is series.final_regret


def test_it_outlasts_its_file_and_the_working_folder(cli, monkeypatch):
    path = cli.run()
    expected = stored(path)
    monkeypatch.chdir(path.parent)
    moved, grown, forced, deleted = (contractlab.load("out.h5")["tlvo"] for _ in range(4))
    monkeypatch.chdir("/")
    assert np.array_equal(moved.final_regret, expected)
    cli.run("--reuse", "out.h5", trajectories=60)
    assert np.array_equal(grown.final_regret, expected)
    cli.run(seed=2)
    assert np.array_equal(forced.final_regret, expected)
    path.unlink()
    assert np.array_equal(deleted.final_regret, expected)


def test_a_file_that_is_written_over_gives_an_error_and_not_its_new_data(cli):
    series = contractlab.load(cli.run())["tlvo"]
    mean = series.mean
    shutil.copyfile(cli.run(seed=2, output="other.h5"), cli.folder / "out.h5")
    assert series.mean is mean
    with pytest.raises(ResultError, match="out.h5: .* after it was loaded; load it again"):
        series.final_regret


@pytest.mark.parametrize("padding", [0, 20 * 2**20])
def test_a_touch_is_no_change_and_another_run_of_the_same_size_is(cli, padding):
    path, other = cli.run(), cli.run(seed=2, output="other.h5")
    size = padding + max(each.stat().st_size for each in (path, other))
    for each in path, other:
        os.truncate(each, size)
    touched, overwritten = (contractlab.load(path)["tlvo"] for _ in range(2))
    os.utime(path, (1, 1))
    assert np.array_equal(touched.final_regret, stored(path))
    shutil.copyfile(other, path)
    with pytest.raises(ResultError, match="written to after it was loaded"):
        overwritten.final_regret


@pytest.mark.parametrize("call", ["fstat", "preadv"])
@pytest.mark.parametrize("number, words", [(errno.ESTALE, "from another machine.*NFS.*load it"),
                                           (errno.EIO, "cannot be read: Input/output error")])
def test_a_failure_of_the_file_system_is_not_called_damage(monkeypatch, call, number, words):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    series = next(iter(contractlab.load(DATA / "format-2.h5")))
    with monkeypatch.context() as patch, pytest.raises(ResultError, match=f"2.h5: .*{words}"):
        patch.setattr(os, call, fail)
        series.final_regret


def test_many_results_share_a_few_descriptors(cli):
    path = cli.run(algorithm=[{"kind": "tlvo"}])
    expected, before = stored(path), descriptors()
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (before + 30, limits[1]))
    try:
        results = [contractlab.load(path) for _ in range(100)]
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    path.unlink()
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda each: np.array_equal(each["tlvo"].final_regret, expected),
                            results + results))
    del results
    assert descriptors() <= before


@pytest.mark.parametrize("duplicate", [
    copy.copy, copy.deepcopy, dataclasses.replace, lambda each: pickle.loads(pickle.dumps(each)),
    lambda each: type(each)(**vars(each))])
def test_series_and_markets_are_dataclasses_still(cli, duplicate):
    path = cli.run(market=FAMILY, trajectories=4)
    series = duplicate(contractlab.load(path)["tlvo"])
    market = duplicate(contractlab.load(path).markets[0])
    assert np.array_equal(series.final_regret, stored(path))
    assert np.array_equal(market.drawn["market.types.alpha"], stored(path, "markets/0/drawn")[:, 0])
    assert np.array_equal(dataclasses.asdict(series)["market"]["density"], market.density)
    with pytest.raises(dataclasses.FrozenInstanceError):
        series.mean = None


def test_a_missing_dataset_is_found_at_once(cli):
    path, before = cli.run(), descriptors()
    with h5py.File(path, "r+") as file:
        del file["series/tlfo/mean"]
    with pytest.raises(ResultError, match="damaged"):
        contractlab.load(path)
    with pytest.raises(IsADirectoryError):
        contractlab.load(path.parent)
    assert descriptors() <= before


def test_the_tables_hold_the_reports_numbers(cli):
    algorithms = [{"kind": "tlvo", "name": "<b>"}, {"kind": "tlfo", "max_horizon": 1e4}]
    result = contractlab.load(cli.run(algorithm=algorithms, sweep={"market.offers": [3, 4]}))
    frame, page = result.to_pandas(), result._repr_html_()
    assert len(frame) == 2 * (3 + 2) and set(frame["market.offers"]) == {3, 4}
    for series in cli.report()["series"]:
        rows = frame[frame["series"] == series["name"]]
        for column, field in ("horizon", "horizons"), ("mean", "mean"), ("stderr", "stderr"):
            assert rows[column].tolist() == series[field]
        assert f"<td>{series['mean'][-1]:,.1f} ±" in page
    assert "<td>&lt;b&gt; (offers=3)</td>" in page and "nan" not in page


def test_the_tables_of_a_released_file():
    result = contractlab.load(DATA / "format-1.h5")
    assert set(result.to_pandas()["series"]) == set(result.series)
    assert result._repr_html_().count("<tr>") == 1 + len(result)


def test_without_its_engine_the_package_reads_and_says_how_to_run():
    done = subprocess.run(
        [sys.executable, "-B", "-c", "import sys; from contractlab import *;"
         "print(len(load(sys.argv[1])) > 0, market.__name__, Market.__name__); run({})",
         DATA / "format-1.h5"], env={**os.environ, "PYTHONPATH": str(PURE_FOLDER)},
        capture_output=True, text=True)
    assert done.stdout == "True market Market\n"
    assert "ImportError" in done.stderr and "`pip install .` in the root" in done.stderr
