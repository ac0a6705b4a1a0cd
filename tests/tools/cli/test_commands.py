"""Usage, plans, progress, profiles and traces."""
import csv
import io
import os
import pty
import re
import signal
import sys

import h5py
import numpy as np
import pytest

from harness import MARKET, ROOT

ENDLESS = {"engine": "step", "horizons": [1e15], "trajectories": 20_000}


@pytest.mark.parametrize("command", ["run", "report", "plot", "solve", "trace", "merge"])
def test_help_has_an_example(cli, command):
    assert command in cli("--help").stdout
    assert f"Example: contractlab {command}" in cli(command, "--help").stdout


@pytest.mark.parametrize("arguments, words", [
    (["rnu"], "did you mean 'run'"),
    (["run", "study.toml"], "--output"),
    (["run", "study.toml", "-o", "x.h5", "--thread", "2"], "did you mean '--threads'"),
    (["run", "--time-limt=3", "study.toml"], "did you mean '--time-limit'"),
    (["merge", "a.h5", "--ouput", "x.h5"], "did you mean '--output'"),
    (["report", "-json"], "did you mean '--json'"),
    (["--verison"], "did you mean '--version'"),
    (["plot", "--format", "jpg", "a.h5"], "jpg"),
    (["plot", "--figure", "market", "a.h5"], "did you mean '--figures'"),
    (["plot", "--from", "soon", "a.h5"], "--from: must be a number"),
    (["run", "study.toml", "-o", "x.h5", "--threads", "0"], "--threads"),
    (["run", "study.toml", "-o", "x.h5", "--trajectories", "1e8"], "--trajectories"),
    (["run", "study.toml", "-o", "x.h5", "--simd", "mmx"], "scalar"),
    (["run", "study.toml", "-o", "x.h5", "--shard", "2/2"], "--shard"),
    (["run", "study.toml", "-o", "x.h5", "--time-limit", "soon"], "--time-limit"),
    (["run", "study.toml", "-o", "no/x.h5"], "cannot write"),
    (["run", "study.toml", "-o", "."], "regular file"),
    (["run", "study.toml", "-o", "study.toml", "--force"], "is an input"),
    (["trace", "study.toml", "--algorithm", "tlf"], "did you mean 'tlfo'"),
    (["trace", "study.toml", "--algorithm", "tlfo", "--types", "study.toml"], "study.toml:1"),
])
def test_bad_usage(cli, arguments, words):
    cli.study(**ENDLESS)
    assert words in cli.refusal(*arguments)
    assert cli.files() == ["study.toml"]


def test_info_lists_the_kinds(cli):
    words = cli("info").stdout.split()
    assert {"tlvo", "hoo", "formula", "samples", "MPI", "threads", "scalar"} <= set(words)


def test_default_threads_follow_affinity(cli):
    one_core = {min(os.sched_getaffinity(0))}
    info = cli("info", preexec_fn=lambda: os.sched_setaffinity(0, one_core)).stdout
    assert ["threads", "1"] in [line.split() for line in info.splitlines()]


@pytest.mark.parametrize("study", sorted((ROOT / "examples").rglob("*.toml")), ids=lambda p: p.name)
def test_examples_are_valid(cli, study):
    if not study.parent.name.startswith("own-"):  # those name kinds of their own
        assert '"optimum"' in cli("solve", study, "--json").stdout


def test_dry_run_plans_and_writes_nothing(cli):
    plan = cli("run", cli.study(horizons=[1e6]), "--dry-run").stdout
    assert ["tlfo", "leap", "1e6", "9", "866"] in [line.split()[:5] for line in plan.splitlines()]
    assert all(word in plan for word in ["time", "memory", "disk"])
    assert "years" in cli("run", cli.study(**ENDLESS), "--dry-run", "-o", "x.h5").stdout
    assert cli.files() == ["study.toml"]


@pytest.mark.parametrize("changes", [
    {"sweep": {"market.types.alpha": [2 + step / 10 for step in range(60)]}, "trajectories": 4},
    {"market": {"offers": 3, "buyer": {"kind": "data-plan", "a": 3, "b": 1},
                "types": {"kind": "dirichlet", "bins": 1000}}, "trajectories": 400}],
    ids=["many series", "many drawn weights"])
def test_a_dry_run_knows_the_size_of_the_result(cli, changes):
    study = cli.study(horizons=[1e3], checkpoints=1, **changes)
    megabytes = float(re.search(r"about (\S+) MB for", cli("run", study, "--dry-run").stdout)[1])
    cli("run", study, "-o", "out.h5")
    assert 0.5 < 1e6 * megabytes / (cli.folder / "out.h5").stat().st_size < 2


def test_a_run_of_years_says_so_at_its_start(cli):
    done = cli("run", cli.study(**ENDLESS), "-o", "x.h5", "--time-limit", "0.1", "--quiet",
               status=75)
    assert "years" in done.stderr.splitlines()[0]


def test_progress_is_a_bar_on_a_terminal_and_lines_in_a_log(cli):
    study = cli.study(engine="step", horizons=[1e5], trajectories=1e7, checkpoints=1)
    screen, terminal = pty.openpty()
    process = cli.start("run", study, "-o", "a.h5", stderr=terminal)
    shown = b""
    while b" left" not in shown:
        shown += os.read(screen, 1000)
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert b"\r[" in shown

    process = cli.start("run", study, "-o", "b.h5")
    log = next(line for line in process.stderr if "% of the time" in line)
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert " left" in log and "\x1b" not in log


def test_profile_shares_add_up(cli):
    done = cli("run", cli.study(horizons=[1e6]), "-o", "x.h5", "--profile", "--quiet")
    assert done.stderr == ""
    profile = done.stdout.split("Profile")[1]
    row = next(line.split() for line in profile.splitlines() if "tlvo" in line)
    calls, leap = float(row[4]), float(row[5])
    assert calls > 1 and 1 < leap < 866
    assert sum(float(cell[:-1]) for cell in row[6:]) == pytest.approx(100, abs=0.3)


def test_a_trace_is_the_step_engines_trajectory(cli):
    result = cli.run(engine="step", horizons=[500], algorithm=[{"kind": "tlfo"}, {"kind": "hoo"}])
    for name, kind in [("tlfo", int), ("hoo", float)]:
        trace = cli("trace", result, "--algorithm", name, "--trajectory", 7).stdout
        rows = list(csv.DictReader(io.StringIO(trace)))
        assert all(kind(row["accepted"]) in [0, *map(kind, row["offered"].split())] for row in rows)
        with h5py.File(result) as file:
            assert float(rows[-1]["regret"]) == file[f"series/{name}/final_regret"][0, 7]


@pytest.mark.parametrize("buyer", [
    MARKET["buyer"],
    {"kind": "recommendation", "epsilon": 0.1},
    {"kind": "spectrum", "a": 1.5, "penalty": 2, "bandwidth": {"kind": "uniform", "low": 0.2}},
], ids=lambda buyer: buyer["kind"])
def test_realised_revenue_agrees_with_pseudo_regret(cli, buyer):
    market = {"offers": 3, "buyer": buyer, "types": MARKET["types"]}
    cli.run(market=market, horizons=[20000], algorithm=[{"kind": "tlfo"}], engine="step")
    optimum = cli.report()["series"][0]["optimum"]
    surprises = []
    for trajectory in range(5):
        trace = cli("trace", "out.h5", "--trajectory", trajectory).stdout
        revenue, regret = np.loadtxt(io.StringIO(trace), delimiter=",", skiprows=1,
                                     usecols=[4, 5]).T
        surprises.extend(revenue - (optimum - np.diff(regret, prepend=0)))
    assert abs(np.mean(surprises)) < 4 * np.std(surprises) / len(surprises) ** 0.5


def test_plot_says_what_to_install(cli):
    result = cli.run()
    done = cli("plot", result, status=1, env={"CONTRACTLAB_PYTHON": "false"})
    assert "python3-h5py" in done.stderr
    cli("plot", "--format", "pdf", result, "-o", "drawn")
    assert {path.suffix for path in (cli.folder / "drawn").iterdir()} == {".pdf"}


@pytest.mark.parametrize("words", [
    "--format svg,pdf out.h5 -o x", "--format svg PDF out.h5 -o x", "out.h5 --format svg pdf",
    "--format=svg pdf out.h5", "--format svg --format pdf out.h5 --horizon 1e3"])
def test_a_list_of_formats_ends_where_the_formats_do(cli, words):
    cli.run()
    passed = cli("plot", *words.split(), env={"CONTRACTLAB_PYTHON": "echo"}).stdout.split()
    assert [word for word in passed if "--format" in word] == ["--format=svg", "--format=pdf"]
    assert passed[-1] == "out.h5"


def test_plot_holds_python_to_the_versions_that_the_package_claims(cli):
    project = (ROOT / "tools/python/pyproject.toml").read_text()
    python, = re.findall(r'requires-python = ">=(.*)"', project)
    lowest = dict(re.findall(r'"(h5py|matplotlib|numpy)>=([0-9.]+)"', project))
    result = cli.run()
    fakes = cli.folder / "fakes"
    fakes.mkdir()

    def is_chosen(versions):
        for name in lowest:
            (fakes / f"{name}.py").write_text(f"__version__ = '{versions[name]}.0rc1'")
        (fakes / "sitecustomize.py").write_text(
            f"import sys; sys.version_info = ({versions['python'].replace('.', ', ')})")
        env = {"CONTRACTLAB_PYTHON": sys.executable, "PYTHONPATH": fakes,
               "PYTHONDONTWRITEBYTECODE": "1"}
        return "found no Python" not in cli.start("plot", result, env=env).communicate()[1]

    versions = {"python": python, **lowest}
    assert len(versions) == 4 and is_chosen(versions)
    for name, version in versions.items():
        major, minor = map(int, version.split("."))
        assert not is_chosen({**versions, name: f"{major}.{minor - 1}"}), name
