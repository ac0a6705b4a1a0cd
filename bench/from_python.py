"""from_python.py PROGRAM times the package against it, and against a policy's own generator."""
import os
import sys
import tempfile
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import contractlab
from contractlab import Batch, Sales, Shop
from timing import QUICKSTART, Work, cpu_time, launcher, median_seconds

BATCHES = 200
TRAJECTORIES = 5000

Seller = Generator[Batch, Sales, None]


def two_stage(shop: Shop, random: np.random.Generator) -> Seller:
    """The manual's example."""
    earned = {}
    for price in np.arange(1, BATCHES) / BATCHES:
        sales = yield Batch([price], buyers=int(shop.horizon**0.5), explore=True)
        earned[price] = sales.revenue
    yield Batch([max(earned, key=earned.__getitem__)], buyers=shop.horizon)


def random_search(shop: Shop, random: np.random.Generator) -> Seller:
    """It never offers a menu twice, so the engine has to value each."""
    best, most = 0.5, 0.0
    for _ in range(BATCHES - 1):
        price = min(max(random.normal(best, 0.1), 0.01), 1.0)
        sales = yield Batch([price], buyers=10**6, explore=True)
        if price * sales.counts[0] > most:
            best, most = price, sales.revenue
    yield Batch([best], buyers=shop.horizon)


def idle(shop: Shop, random: np.random.Generator) -> Seller:
    """It does nothing, which shows what the engine costs."""
    batch = Batch([0.3], buyers=shop.horizon // BATCHES)
    while True:
        yield batch


POLICIES = {"two-stage": two_stage, "random-search": random_search, "idle": idle}


def study_file(kind: str) -> Path:
    path = Path(f"{kind}.toml")
    path.write_text(f"""
        horizons = [1e12]
        trajectories = {TRAJECTORIES}
        algorithm = [{{ kind = "{kind}" }}]
        [market]
        offers = 1
        buyer = {{ kind = "posted-price" }}
        types = {{ kind = "beta", alpha = 2, beta = 5 }}""")
    return path


def runner(study: Path, output: str | None = None, **options: Any) -> Work:
    options.setdefault("policies", POLICIES)
    return lambda: contractlab.run(study, output, progress=False, **options)


def generator_alone(kind: str) -> Work:
    """Plays the generator as often as a run does, on the answers of one real trajectory."""
    policy = POLICIES[kind]
    shops: list[Shop] = []
    answers: list[Sales] = []

    def recorded(shop: Shop, random: np.random.Generator) -> Seller:
        shops.append(shop)
        answers.clear()  # a run plays its first trajectory again
        seller = policy(shop, random)
        batch = next(seller)
        while len(answers) < BATCHES - 1:
            answers.append((yield batch))
            batch = seller.send(answers[-1])

    runner(study_file(kind), policies={kind: recorded}, trajectories=1)()
    random = np.random.default_rng(1)

    def play() -> None:
        for _ in range(TRAJECTORIES):
            seller = policy(shops[0], random)
            next(seller)
            for answer in answers:
                seller.send(answer)

    return play


def print_builtins(program: Path) -> None:
    command, ours = median_seconds(
        launcher(program, "run", QUICKSTART, "-o", "out.h5", "--force", "--quiet"),
        runner(QUICKSTART, "out.h5", force=True))
    print(f"The quickstart from Python, over the program: {ours / command:.2f} (target: about 1)")


def print_policies() -> None:
    print(f"\nA policy of {BATCHES} batches, in µs a batch (target: a run costs at most twice the "
          f"generator)\n{'':16}generator    run  ratio")
    for kind in POLICIES:
        alone, whole = 1e6 / (BATCHES * TRAJECTORIES) * median_seconds(
            generator_alone(kind), runner(study_file(kind), threads=1), clock=cpu_time)
        print(f"  {kind:14}{alone:9.2f}{whole:7.2f}{whole / alone:7.2f}", flush=True)
    one, *more = median_seconds(*(runner(study_file("two-stage"), threads=threads)
                                  for threads in (1, 2, 8, 64)))
    print("\nIts time on 2, 8 and 64 threads, over that on one:",
          *(f"{each / one:.2f}" for each in more), "(target: at most 1)")


def print_processes() -> None:
    run = [sys.executable, Path(__file__).resolve(), "run", study_file("two-stage"), "--force",
           "--quiet", "--threads", 1, "--trajectories", 6 * TRAJECTORIES, "-o"]
    mpirun = ["mpirun", "--allow-run-as-root", "--host", "localhost:2", "-n", 2]
    with ThreadPoolExecutor(2) as pool:
        one, ranks, shards = median_seconds(
            launcher(*run, "out.h5"), launcher(*mpirun, *run, "out.h5"),
            lambda: list(pool.map(lambda i: launcher(*run, f"{i}.h5", f"--shard={i}/2")(), (0, 1))))
    print(f"\nThrough main, the speed-up over one process of {one:.1f} s, start-up included")
    print(f"  2 MPI ranks  {one / ranks:.2f}\n  2 shards     {one / shards:.2f}")


def main(program: Path) -> None:
    os.environ["PYTHONPATH"] = str(Path(contractlab.__file__).absolute().parent.parent)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        print_builtins(program)
        print_policies()
        print_processes()


if __name__ == "__main__":
    contractlab.main(POLICIES) if sys.argv[1] == "run" else main(Path(sys.argv[1]).resolve())
