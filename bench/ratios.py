"""Times whole runs beside the baseline, and prints every ratio that has a target."""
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
from pathlib import Path

QUICKSTART = Path(__file__).resolve().parent.parent / "examples/quickstart.toml"
BASELINE_SECONDS = 4.5  # in a trial, so that every timed run takes at least 3
ROUNDS = 3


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
    return Measured(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6, output)


def median_seconds(*jobs: Callable[[], Measured]) -> list[float]:
    """The jobs take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[job().seconds for job in jobs] for _ in range(ROUNDS)]
    return [statistics.median(times) for times in zip(*rounds)]


@dataclass(frozen=True)
class Programs:
    folder: Path
    scratch: Path

    def baseline(self, case: Case, trajectories: int) -> Measured:
        return measure(self.folder / "baseline", case.engine, case.horizon, trajectories,
                       case.offers, case.alpha, case.beta)

    def ours(self, study: str, *options: object) -> Measured:
        path = self.scratch / "study.toml"
        path.write_text(study)
        return measure(self.folder / "contractlab", "run", path, "-o", self.scratch / "out.h5",
                       "--force", "--quiet", *options)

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


def print_scaling(programs: Programs) -> None:
    def run_on(threads: int) -> Callable[[], Measured]:
        return lambda: programs.ours(Case(1e12).study(["tlvo"], checkpoints=64),
                                     "--trajectories", 30_000, "--threads", threads)

    one, two = median_seconds(run_on(1), run_on(2))
    print(f"\nTwo threads against one: {one / two:.2f} (target: at least 1.8)")

    profiles = [programs.ours(QUICKSTART.read_text(), "--profile") for _ in range(ROUNDS)]
    share = statistics.median(float(re.findall(r"of which ([\d.]+)%", profile.output)[0])
                              for profile in profiles)
    print(f"Aggregation and writing in the quickstart: {share:.1f}% of "
          f"{statistics.median(profile.seconds for profile in profiles):.2f} s "
          "(target: at most 10%)")

    peaks = [programs.ours(Case(horizon).study(["tlvo", "tlfo"], checkpoints=64, decades=2),
                           "--trajectories", 100_000).megabytes for horizon in (1e8, 1e9)]
    print(f"Peak memory with 100,000 trajectories: {peaks[0]:.0f} MB, and {peaks[1]:.0f} MB at ten "
          "times the horizons (target: at most 256, and no more)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder with contractlab and baseline")
    parser.add_argument("results", type=Path, help="the JSON output of contractlab_bench")
    given = parser.parse_args()
    print_kernels(given.results)
    with tempfile.TemporaryDirectory() as scratch:
        programs = Programs(given.programs, Path(scratch))
        print_whole_runs(programs)
        print_scaling(programs)


if __name__ == "__main__":
    main()
