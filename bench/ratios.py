"""Times whole runs beside the baseline or an earlier build, and prints each ratio with a target."""
import argparse
import json
import math
import os
import re
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from timing import QUICKSTART, cpu_time, launcher, median_seconds, seconds_by_round

BASELINE_SECONDS = 4.5  # in a trial, so that every timed run takes at least 3
# The engine, the horizon, the offers and the shapes of Beta types, as the baseline takes them.
RACES = [("leap", 1e6, 3, 2, 5), ("leap", 1e9, 3, 2, 5), ("leap", 1e12, 3, 2, 5),
         ("leap", 1e9, 6, 2, 5), ("leap", 1e9, 3, 1, 1), ("step", 1e6, 3, 2, 5)]

DATA_PLAN = "{ kind = 'data-plan', a = 3, b = 1 }"
SPECTRUM = "{ kind = 'spectrum', a = 2 }"
RECOMMENDATION = "{ kind = 'recommendation', epsilon = 0.1 }"
UNIFORM = "{ kind = 'uniform' }"
HISTOGRAM = "{ kind = 'histogram', weights = [1, 3, 2, 4, 1] }"
BETA = "{ kind = 'beta', alpha = 2, beta = 5 }"
BETA_FAMILY = "{ kind = 'beta', alpha = { between = [1.5, 4] }, beta = { between = [3, 8] } }"
HUMP_FAMILY = "{ kind = 'normal', mean = { between = [0.3, 0.7] }, sd = { between = [0.1, 0.25] } }"
HUMPS_FAMILY = "{ kind = 'mixture', parts = [" + ", ".join(
    f"{{ kind = 'normal', mean = {{ between = {means} }}, sd = {{ between = [0.04, 0.12] }}, "
    "weight = 1 }" for means in ([0.15, 0.4], [0.55, 0.85])) + "] }"
BUYER_FAMILIES = ["{ kind = 'data-plan', a = { between = [1.5, 4] }, b = 1 }",
                  "{ kind = 'spectrum', a = { between = [1.2, 4] } }",
                  "{ kind = 'recommendation', epsilon = { between = [0.02, 0.15] } }"]
WRITTEN_FAMILIES = [
    f"{{ {keys}, with = {{ a = {{ between = [0.5, 0.8] }} }} }}" for keys in (
        "kind = 'utility', payoff = 'theta * x^a - x^2'",
        "kind = 'utility', payoff = '-max(a * (theta - x), x - theta)'",
        "kind = 'formula', boundary = 'x + a * (y - x)', holder_constant = 1, holder_exponent = 1")]
SELLERS = {**{kind: f"{{ kind = '{kind}' }}" for kind in ("tlvo", "tlfo", "commit", "elimination")},
           "tuned": "{ kind = 'tlfo', estimator = 'interpolated', "
                    "grid = { scale = 1.5, exponent = 0.1667 }, "
                    "exploration = { scale = 0.03, exponent = 0.5 } }"}
NEAR_TIES = [(DATA_PLAN, UNIFORM, 3, "tlvo"), (SPECTRUM, UNIFORM, 4, "tlfo"),
             (RECOMMENDATION, UNIFORM, 3, "tlvo"), (DATA_PLAN, HISTOGRAM, 5, "tlfo"),
             (SPECTRUM, HISTOGRAM, 4, "tlvo"), (RECOMMENDATION, HISTOGRAM, 5, "tlvo"),
             (DATA_PLAN, BETA, 3, "tuned"), (SPECTRUM, BETA, 4, "tuned")]


def ladder(first: float, last: float, per_decade: int, trajectories: int) -> str:
    return (f"horizons = {{ from = {first}, to = {last}, per_decade = {per_decade} }}\n"
            f"trajectories = {trajectories}")


def study_file(top: str, buyer: str, types: str, offers: int, *sellers: str) -> Path:
    text = f"""
        {top}
        algorithm = [{", ".join(SELLERS[name] for name in sellers)}]
        market = {{ offers = {offers}, buyer = {buyer}, types = {types} }}"""
    path = Path(f"{abs(hash(text))}.toml")
    path.write_text(text)
    return path


def run(study: Path, threads: int | None = 1) -> list[object]:
    """The program's arguments."""
    return ["run", study, "-o", "out.h5", "--force", "--quiet",
            *[f"--threads={threads}"] * bool(threads)]


def megabytes(*command: object) -> float:
    """At its peak. Python's own figure for a child would count Python's memory too."""
    launcher("time", "--format=%M", "--output=peak.txt", *command)()
    return int(Path("peak.txt").read_text()) * 1024 / 1e6


def print_whole_runs(program: Path) -> None:
    print(f"\n{'Whole runs on one thread':36}trajectories   baseline     TLVO  speed-up  TLFO/TLVO")
    gains = []
    for engine, horizon, offers, *shapes in RACES:
        def by_hand(count: int) -> Callable[[], str]:
            return launcher(program.with_name("baseline"), engine, horizon, count, offers, *shapes)

        count = 10
        while (seconds := seconds_by_round([by_hand(count)], 1).item()) < BASELINE_SECONDS:
            count = math.ceil(count * 1.1 * BASELINE_SECONDS / seconds)
        top = f"{ladder(horizon, horizon, 1, count)}\ncheckpoints = 1\nengine = '{engine}'"
        types = "{{ kind = 'beta', alpha = {}, beta = {} }}".format(*shapes)
        baseline, tlvo, tlfo = median_seconds(by_hand(count), *(
            launcher(program, *run(study_file(top, DATA_PLAN, types, offers, kind)))
            for kind in ("tlvo", "tlfo")))
        gains += [baseline / tlvo] * (engine == "leap")
        case = f"T = {horizon:.0e}, m = {offers}, Beta{tuple(shapes)}"
        print(f"  {engine}  {case:28}{count:>12}{baseline:9.2f} s{tlvo:7.2f} s"
              f"{baseline / tlvo:10.1f}{tlfo / tlvo:11.2f}", flush=True)
    print(f"  Geometric mean of the leap's speed-ups: {statistics.geometric_mean(gains):.1f}")
    print("  Targets: that mean at least 3, each leap 1.5, the step 1; TLFO/TLVO at most 4")


def print_kernels(results: Path) -> None:
    times = {entry["name"]: entry["cpu_time"]
             for entry in json.loads(results.read_text())["benchmarks"]}
    print("\nKernels against their scalar twins (target: at least 3 on AVX2 or better)")
    for kernel, sizes, chosen in [("oracle", "n >= 32", range(32, 1025)),
                                  ("oracle-wide", "n >= 32", range(32, 1025)),
                                  ("oracle-interpolated", "n >= 32", range(32, 1025)),
                                  ("histogram", "n <= 32", range(33))]:
        gains: dict[str, list[float]] = {}
        for name, took in times.items():
            found = re.fullmatch(rf"{kernel}/(\w+)/(n:(\d+).*)", name)
            if found and found[1] != "scalar" and int(found[3]) in chosen:
                gains.setdefault(found[1], []).append(times[f"{kernel}/scalar/{found[2]}"] / took)
        for target, each in gains.items():
            print(f"  {kernel:20}{sizes}  {target:7}{min(each):5.1f} to {max(each):4.1f}, "
                  f"geometric mean {statistics.geometric_mean(each):.1f}")


def print_scaling(program: Path) -> None:
    print("\nTwo threads against one (target: at least 1.8)")
    for name, study in {
        "one market": study_file(ladder(1e12, 1e12, 1, 30_000), DATA_PLAN, BETA, 3, "tlvo"),
        "a family": study_file(ladder(1e4, 1e14, 2, 400), DATA_PLAN, BETA_FAMILY, 3, "tlvo", "tlfo")
    }.items():
        one, two = median_seconds(*(launcher(program, *run(study, threads)) for threads in (1, 2)))
        print(f"  {name:12}{one / two:.2f}")

    profile = launcher(program, *run(QUICKSTART, None), "--profile")
    share = statistics.median(float(re.findall(r"([\d.]+)% of that", profile())[0])
                              for _ in range(3))
    print(f"Aggregation and writing in the quickstart: {share:.1f}% (target: at most 10%)")

    studies = [study_file(ladder(last / 100, last, 1, 100_000), DATA_PLAN, BETA, 3, "tlvo", "tlfo")
               for last in (1e8, 1e9)]
    short, long = (megabytes(program, *run(study, None)) for study in studies)
    print(f"Peak memory with 100,000 trajectories: {short:.0f} MB, and {long:.0f} MB at ten "
          "times the horizons (target: at most 256, and no more)")
    peak = megabytes(program, "solve", study_file("horizons = [1e6]", DATA_PLAN, BETA, 64, "tlvo"))
    print(f"solve with 64 offers: {peak:.0f} MB (target: at most 150)")


def everyday_work() -> dict[tuple[str, float], list[list[object]]]:
    """The commands that users run, by their name and their least speed-up over version 0.3."""
    def runs(top: str, buyers: list[str], types: list[str], *sellers: str) -> list[list[object]]:
        return [run(study_file(top, buyer, each, 3, *sellers))
                for buyer in buyers for each in types]

    families = BUYER_FAMILIES, [BETA_FAMILY, HUMP_FAMILY, HUMPS_FAMILY]
    shapes = [1.5 + step / 100 for step in range(250)]
    sweep = f"{ladder(1e3, 1e5, 1, 10)}\nsweep = {{ 'market.types.alpha' = {shapes} }}"
    steps = f"{ladder(1e6, 1e6, 1, 1000)}\nengine = 'step'"
    probes = f"{ladder(1e4, 1e14, 2, 100)}\nengine = 'probe'"
    utility = "{ kind = 'utility', payoff = 'x * (theta - x)' }"
    return {
        ("A. TLVO and TLFO, 1e4 to 1e9", 1.2):
            runs(ladder(1e4, 1e9, 2, 1000), *families, "tlvo", "tlfo"),
        ("B. The same, to 1e15", 1.3): runs(ladder(1e4, 1e15, 2, 100), *families, "tlvo", "tlfo"),
        ("C. commit and elimination", 1.3):
            runs(ladder(1e6, 1e12, 1, 2), *families, "commit", "elimination"),
        ("D. 500 small series", 1.5):
            runs(sweep, [DATA_PLAN, SPECTRUM, RECOMMENDATION], [BETA], "tlvo", "tlfo"),
        ("E. Utilities and a formula", 5):
            runs(ladder(1e4, 1e9, 2, 100), WRITTEN_FAMILIES, [BETA_FAMILY], "tlvo", "tlfo"),
        ("F. TLVO on the step engine", 1.5):
            runs(steps, [DATA_PLAN, RECOMMENDATION], [BETA], "tlvo"),
        ("The probe, to 1e14", 1): runs(probes, [DATA_PLAN], [BETA_FAMILY], "tlvo", "tlfo"),
        ("The leap at 1e13, with near ties", 1):
            [run(study_file(ladder(1e13, 1e13, 1, 200), *case)) for case in NEAR_TIES],
        ("solve, a utility with 30 offers", 3):
            [["solve", study_file("horizons = [1e6]", utility, BETA, 30, "tlvo")]]}


def print_everyday_work(*programs: Path) -> None:
    """This build's, and perhaps an earlier one's."""
    print(f"\n{'Everyday work on one thread':36}CPU seconds, and speed-ups, in each study")
    for (name, target), commands in everyday_work().items():
        times = [median_seconds(*(launcher(program, *command) for program in programs),
                                clock=cpu_time) for command in commands]
        print(f"  {name:34}", *(f"{each[0]:5.2f}" for each in times), flush=True)
        if len(programs) > 1:
            gains = [before / now for now, before in times]
            print(f"  {'':34}", *(f"{gain:5.2f}" for gain in gains), "  geometric mean",
                  f"{statistics.geometric_mean(gains):.2f} (target: at least {target})")


def main() -> None:
    def absolute(text: str) -> Path:
        return Path(text).absolute()

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=absolute, help="contractlab, with the baseline beside it")
    parser.add_argument("results", type=absolute, nargs="?",
                        help="the JSON of contractlab_bench; without it, only everyday work runs")
    parser.add_argument("--earlier", type=absolute, metavar="PROGRAM",
                        help="an earlier build of contractlab, to race with this one")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        if given.results:
            print_kernels(given.results)
            print_whole_runs(given.program)
            print_scaling(given.program)
        print_everyday_work(*filter(None, (given.program, given.earlier)))


if __name__ == "__main__":
    main()
