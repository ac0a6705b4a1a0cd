"""report and merge, against the command line."""
import json
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

import contractlab
from contractlab import InputError, ResultError
from figures import shows
from harness import from_toml, series_bytes, study_text
from sellers import run, two_stage, wanderer

LADDER = {"horizons": [1e3, 1e4, 1e5, 1e6, 1e7], "trajectories": 8}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_report_is_the_commands_json(cli):
    cli.run(**LADDER)
    cli.run(output="other.h5", seed=2, **LADDER)
    loaded = contractlab.load("out.h5")
    assert contractlab.report("out.h5") == contractlab.report(loaded) == cli.report()
    printed = cli("report", "out.h5", "other.h5", "--json", "--series=tlf*", "--from=1e4",
                  "--to=1e6").stdout
    assert contractlab.report([loaded, "other.h5"], series="tlf*", start=1e4,
                              stop=10**6) == json.loads(printed)


def test_a_result_with_no_file_is_refitted_even_after_a_pickle():
    result = pickle.loads(pickle.dumps(contractlab.run(from_toml(study_text(**LADDER)))))
    entry, = contractlab.report(result, series=["tlfo"], start=1e5)["series"]
    slope, _ = np.polyfit(np.log([1e5, 1e6, 1e7]), np.log(result["tlfo"].mean[2:, -1]), 1)
    assert entry["exponent"]["value"] == pytest.approx(slope) and entry["file"] == ""
    both = contractlab.report([result, result], series="tlfo")["series"]
    assert [each["name"] for each in both] == ["tlfo [result #1]", "tlfo [result #2]"]


def test_figures_take_a_reports_fits(monkeypatch):
    result = contractlab.run(from_toml(study_text(**LADDER)))
    fits, saved = contractlab.report(result, start=1e5), []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))
    contractlab.save_figures(result, ".", "png", figures="regret-horizon", start=1e5, fits=fits,
                             fit=True)
    fit = np.polyfit(np.log([1e5, 1e6, 1e7]), np.log(result["tlfo"].mean[2:, -1]), 1)
    assert shows(saved[0].axes[0], [1e5, 1e7], np.exp(np.polyval(fit, np.log([1e5, 1e7]))))


def test_a_loaded_result_never_gets_another_files_report(cli, monkeypatch):
    cli.run()
    loaded, expected = contractlab.load("out.h5"), cli.report()
    (cli.folder / "elsewhere").mkdir()
    cli.run(output="elsewhere/out.h5", seed=2)
    monkeypatch.chdir("elsewhere")
    assert contractlab.report(loaded) == expected
    cli.run(seed=3)
    with pytest.raises(ResultError, match="out.h5: was moved, deleted or replaced"):
        contractlab.report(loaded)


@pytest.mark.parametrize("given, options, message", [
    ([], {}, "results: must be one or more"), (3, {}, "results: must be a path"),
    ("absent.h5", {}, "absent.h5: no such file"),
    ("out.h5", {"series": "ucb*"}, "matches no series"),
    ("out.h5", {"series": [1]}, "series: must be"),
    ("out.h5", {"start": "1e6"}, "start: must be a number"),
    ("out.h5", {"stop": np.nan}, "stop: must be a number"),
    ("out.h5", {"start": 1e5, "stop": 1e4}, "start: 100000 is above stop")])
def test_a_report_that_cannot_be_made(cli, given, options, message):
    cli.run(trajectories=2)
    with pytest.raises(InputError, match=message):
        contractlab.report(given, **options)


def test_merged_shards_are_the_whole_run(tmp_path):
    whole = run(wanderer, "whole.h5")
    for index in range(3):
        run(wanderer, f"shard-{index}.h5", shard=(index, 3))

    def merge(shards="shard-*.h5", policy=wanderer, **options):
        return contractlab.merge(tmp_path.glob(shards), "out.h5", policies={"mine": policy},
                                 **options)

    for options, message in [({"policy": two_stage}, "cannot be merged here"),
                             ({"shards": "shard-[01].h5"}, "missing"),
                             ({"shards": "none"}, "shards: must be one or more")]:
        with pytest.raises(InputError, match=message):
            merge(**options)
    assert np.array_equal(merge()["mine"].final_regret, whole["mine"].final_regret)
    with pytest.raises(InputError, match="already exists"):
        merge()
    size = (tmp_path / "out.h5").stat().st_size
    merge(force=True, lean=True, threads=1)
    assert series_bytes("out.h5") == series_bytes("whole.h5")
    assert (tmp_path / "out.h5").stat().st_size < size
