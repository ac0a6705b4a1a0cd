"""Times whole runs beside the baseline or an earlier build, and prints each ratio with a target."""
import argparse
import json
import math
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

QUICKSTART = Path(__file__).resolve().parent.parent / "examples/quickstart.toml"
BASELINE_SECONDS = 4.5  # in a trial, so that every timed run takes at least 3
ROUNDS = 3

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
EARLIER_SECONDS = 1  # at least, in each of those
INSTANCES = 100
FAMILY_HORIZONS = "horizons = { from = 1e4, to = 1e14, per_decade = 2 }"
MILLISECONDS = {"us": 1e-3, "ms": 1, "s": 1e3}


@dataclass(frozen=True)
class Case:
    """A market that the baseline knows."""
    horizon: float
    offers: int = 3
    alpha: int = 2
    beta: int = 5
    engine: str = "leap"

    def __str__(self) -> str:
        types = "uniform" if self.alpha == self.beta == 1 else f"Beta({self.alpha}, {self.beta})"
        return f"T = 1e{math.log10(self.horizon):.0f}, m = {self.offers}, {types}"

    def study(self, kinds: list[str], checkpoints: int = 1, decades: int = 0) -> str:
        return f"""
            horizons = {{ from = {self.horizon / 10**decades}, to = {self.horizon} }}
            checkpoints = {checkpoints}
            engine = "{self.engine}"
            algorithm = [{", ".join(f"{{ kind = '{kind}' }}" for kind in kinds)}]
            [market]
            offers = {self.offers}
            buyer = {{ kind = "data-plan", a = 3, b = 1 }}
            types = {{ kind = "beta", alpha = {self.alpha}, beta = {self.beta} }}"""


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def measure(*command: object) -> Measured:
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{command[0]} failed")
    return Measured(time.perf_counter() - start, usage.ru_utime + usage.ru_stime,
                    usage.ru_maxrss * 1024 / 1e6, output)


def median_seconds(*jobs: Callable[[], Measured], clock: str = "seconds") -> list[float]:
    """The jobs take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[getattr(job(), clock) for job in jobs] for _ in range(ROUNDS)]
    return [statistics.median(times) for times in zip(*rounds)]


@dataclass(frozen=True)
class Programs:
    folder: Path
    scratch: Path

    def baseline(self, case: Case, trajectories: int) -> Measured:
        return measure(self.folder / "baseline", case.engine, case.horizon, trajectories,
                       case.offers, case.alpha, case.beta)

    def saved(self, study: str) -> Path:
        path = self.scratch / "study.toml"
        path.write_text(study)
        return path

    def run(self, program: Path, study: str, *options: object) -> Measured:
        return measure(program, "run", self.saved(study), "-o", self.scratch / "out.h5",
                       "--force", "--quiet", *options)

    def ours(self, study: str, *options: object) -> Measured:
        return self.run(self.folder / "contractlab", study, *options)

    def race(self, case: Case) -> list[float]:
        """The seconds of the baseline, TLVO and TLFO, each a whole process on one thread."""
        trajectories = 10
        while (seconds := self.baseline(case, trajectories).seconds) < BASELINE_SECONDS:
            trajectories = math.ceil(trajectories * 1.1 * BASELINE_SECONDS / seconds)
        options = ("--threads", 1, "--trajectories", trajectories)
        times = median_seconds(lambda: self.baseline(case, trajectories),
                               lambda: self.ours(case.study(["tlvo"]), *options),
                               lambda: self.ours(case.study(["tlfo"]), *options))
        baseline, tlvo, tlfo = times
        print(f"  {case.engine}  {str(case):28}{trajectories:>13}{baseline:9.2f} s{tlvo:7.2f} s"
              f"{baseline / tlvo:9.1f}{tlfo / tlvo:11.2f}", flush=True)
        return times


def print_whole_runs(programs: Programs) -> None:
    print(f"\n{'Whole runs on one thread':36}trajectories   baseline     TLVO  speed-up  TLFO/TLVO")
    cases = [Case(1e6), Case(1e9), Case(1e12), Case(1e9, offers=6), Case(1e9, alpha=1, beta=1)]
    gains = [baseline / tlvo for baseline, tlvo, _ in map(programs.race, cases)]
    programs.race(Case(1e6, engine="step"))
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
    over = [times[name.removesuffix("/floor")] / took for name, took in times.items()
            if name.endswith("/floor")]
    print(f"A probe trajectory takes {min(over):.2f} to {max(over):.2f} times its floor")


def print_scaling(programs: Programs) -> None:
    def run_on(threads: int) -> Callable[[], Measured]:
        return lambda: programs.ours(Case(1e12).study(["tlvo"], checkpoints=64),
                                     "--trajectories", 30_000, "--threads", threads)

    one, two = median_seconds(run_on(1), run_on(2))
    print(f"\nTwo threads against one: {one / two:.2f} (target: at least 1.8)")

    profiles = [programs.ours(QUICKSTART.read_text(), "--profile") for _ in range(ROUNDS)]
    share = statistics.median(float(re.findall(r"([\d.]+)% of that", profile.output)[0])
                              for profile in profiles)
    print(f"Aggregation and writing in the quickstart: {share:.1f}% of "
          f"{statistics.median(profile.seconds for profile in profiles):.2f} s "
          "(target: at most 10%)")

    peaks = [programs.ours(Case(horizon).study(["tlvo", "tlfo"], checkpoints=64, decades=2),
                           "--trajectories", 100_000).megabytes for horizon in (1e8, 1e9)]
    print(f"Peak memory with 100,000 trajectories: {peaks[0]:.0f} MB, and {peaks[1]:.0f} MB at ten "
          "times the horizons (target: at most 256, and no more)")


def study_text(top: str, buyer: str, types: str, offers: int, *sellers: str) -> str:
    return f"""
        {top}
        algorithm = [{", ".join(SELLERS[name] for name in sellers)}]
        market = {{ offers = {offers}, buyer = {buyer}, types = {types} }}"""


def print_near_ties(programs: Programs, earlier: Path) -> None:
    print(f"\n{'The leap at 1e13, on one thread':44}trajectories   earlier       now  speed-up")
    gains = []
    for buyer, types, offers, learner in NEAR_TIES:
        study = study_text("horizons = [1e13]", buyer, types, offers, learner)
        trajectories = 2
        while True:
            options = ("--threads", 1, "--trajectories", trajectories)
            before = programs.run(earlier, study, *options).seconds
            if before >= EARLIER_SECONDS:
                break
            trajectories = math.ceil(trajectories * min(10, 1.3 * EARLIER_SECONDS / before))
        before, now = median_seconds(partial(programs.run, earlier, study, *options),
                                     partial(programs.ours, study, *options))
        gains.append(before / now)
        name = ", ".join([buyer.split("'")[1], types.split("'")[1], f"m = {offers}", learner])
        print(f"  {name:42}{trajectories:>12}{before:8.2f} s{now:8.3f} s{gains[-1]:10.1f}",
              flush=True)
    print(f"  Geometric mean: {statistics.geometric_mean(gains):.1f} (target: none slower)")


def family_text(engine: str) -> str:
    return study_text(f"{FAMILY_HORIZONS}\nengine = '{engine}'\ntrajectories = {INSTANCES}",
                      DATA_PLAN, BETA_FAMILY, 3, "tlvo", "tlfo")


def family_as_sweep(programs: Programs) -> str:
    markets = []
    for instance in range(INSTANCES):
        solved = measure(programs.folder / "contractlab", "solve",
                         programs.saved(family_text("auto")), "--instance", instance, "--json")
        types = json.loads(solved.output)["market"]["types"]
        markets.append(f"{{ kind = 'beta', alpha = {types['alpha']}, beta = {types['beta']} }}")
    return (study_text(f"{FAMILY_HORIZONS}\ntrajectories = 1", DATA_PLAN, BETA, 3, "tlvo", "tlfo") +
            f"\nsweep = {{ 'market.types' = [{', '.join(markets)}] }}")


def print_typical(programs: Programs) -> None:
    """A sweep has a row of the profile for each market, and so shows the slowest."""
    profile = programs.ours(family_as_sweep(programs), "--threads", 1, "--profile").output
    rows = re.findall(r" ([\d.]+) ([mu]?s) +[\d.]+ .*%$", profile, re.MULTILINE)
    times = [float(number) * MILLISECONDS[unit] for number, unit in rows]
    print(f"\nA trajectory in {INSTANCES} Beta markets from 1e4 to 1e14, with its set-up")
    for engine in ("leap", "probe"):
        seconds, = median_seconds(lambda: programs.ours(family_text(engine), "--threads", 1))
        print(f"  Mean on the {engine} engine: {1e3 * seconds / len(times):.2f} ms")
    print(f"  The slowest of {len(times)} on the leap: {max(times):.0f} ms")


def everyday_studies() -> dict[tuple[str, float], list[str]]:
    """The work that users run, by its name and its least speed-up over version 0.3."""
    def in_families(top: str, *sellers: str) -> list[str]:
        return [study_text(top, buyer, types, 3, *sellers)
                for buyer in BUYER_FAMILIES for types in (BETA_FAMILY, HUMP_FAMILY, HUMPS_FAMILY)]

    ladder = "horizons = {{ from = {}, to = {}, per_decade = {} }}\ntrajectories = {}".format
    shapes = [1.5 + step / 100 for step in range(250)]
    sweep = f"{ladder(1e3, 1e5, 1, 10)}\nsweep = {{ 'market.types.alpha' = {shapes} }}"
    steps = "horizons = [1e6]\ntrajectories = 1000\nengine = 'step'"
    return {
        ("A. TLVO and TLFO, 1e4 to 1e9", 1.2):
            in_families(ladder(1e4, 1e9, 2, 1000), "tlvo", "tlfo"),
        ("B. The same, to 1e15", 1.3): in_families(ladder(1e4, 1e15, 2, 100), "tlvo", "tlfo"),
        ("C. commit and elimination", 1.3):
            in_families(ladder(1e6, 1e12, 1, 2), "commit", "elimination"),
        ("D. 500 small series", 1.5): [study_text(sweep, buyer, BETA, 3, "tlvo", "tlfo")
                                       for buyer in (DATA_PLAN, SPECTRUM, RECOMMENDATION)],
        ("E. Utilities and a formula", 5):
            [study_text(ladder(1e4, 1e9, 2, 100), buyer, BETA_FAMILY, 3, "tlvo", "tlfo")
             for buyer in WRITTEN_FAMILIES],
        ("F. TLVO on the step engine", 1.5):
            [study_text(steps, buyer, BETA, 3, "tlvo") for buyer in (DATA_PLAN, RECOMMENDATION)]}


def print_everyday_work(programs: Programs, earlier: Path | None) -> None:
    print(f"\n{'Everyday work on one thread':36}CPU seconds, and speed-ups, in each study")
    racers = [programs.folder / "contractlab", *([earlier] if earlier else [])]

    def race(name: str, target: float, play: Callable[..., Measured], studies: list[str]) -> None:
        times = [median_seconds(*(partial(play, racer, study) for racer in racers),
                                clock="cpu_seconds") for study in studies]
        print(f"  {name:34}", *(f"{each[0]:5.2f}" for each in times), flush=True)
        if earlier:
            gains = [before / now for now, before in times]
            print(f"  {'':34}", *(f"{gain:5.2f}" for gain in gains), "  geometric mean",
                  f"{statistics.geometric_mean(gains):.2f} (target: at least {target})")

    def solve(racer: Path, study: str) -> Measured:
        return measure(racer, "solve", programs.saved(study))

    for (name, target), studies in everyday_studies().items():
        race(name, target, lambda racer, study: programs.run(racer, study, "--threads", 1), studies)
    utility, plans = (
        study_text("horizons = [1e6]", buyer, BETA, offers, "tlvo") for buyer, offers
        in [("{ kind = 'utility', payoff = 'x * (theta - x)' }", 30), (DATA_PLAN, 64)])
    race("solve, a utility with 30 offers", 3, solve, [utility])
    print(f"solve with 64 offers: {solve(racers[0], plans).megabytes:.0f} MB (target: at most 150)")

    family = study_text(FAMILY_HORIZONS, DATA_PLAN, BETA_FAMILY, 3, "tlvo", "tlfo")
    one, two = median_seconds(*(partial(programs.ours, family, "--trajectories", 4 * INSTANCES,
                                        "--threads", threads) for threads in (1, 2)))
    print(f"Two threads against one, on a family: {one / two:.2f} (target: at least 1.8)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder with contractlab and baseline")
    parser.add_argument("results", type=Path, nargs="?",
                        help="the JSON of contractlab_bench; without it, only --earlier runs")
    parser.add_argument("--earlier", type=Path, metavar="PROGRAM",
                        help="an earlier build of contractlab, to race with this one")
    given = parser.parse_args()
    if not (given.results or given.earlier):
        parser.error("give the results, or --earlier, or both")
    with tempfile.TemporaryDirectory() as scratch:
        programs = Programs(given.programs, Path(scratch))
        if given.results:
            print_kernels(given.results)
            print_whole_runs(programs)
            print_scaling(programs)
            print_typical(programs)
        if given.earlier:
            print_near_ties(programs, given.earlier)
        print_everyday_work(programs, given.earlier)


if __name__ == "__main__":
    main()
