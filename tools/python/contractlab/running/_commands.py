"""The program's commands as functions."""
import json
import os
import signal
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from typing import Any, NoReturn

from numpy.typing import ArrayLike

from .._compiled import core
from .._errors import InputError
from ..policies._policy import Policies
from ..results._reader import load, load_into_memory
from ..results._result import Result
from ._arguments import (Path, Study, file_name, file_names, optional_count, plain_menu,
                         plain_shard, plain_study)
from ._distribution import Distribution
from ._executors import executor_of
from ._job import new_job, result_of

MOST_THREADS = 1024

Outcome = Result | Any  # None for a shard, which no other caller should have to rule out


def run(study: Study, output: Path | None = None, *, policies: Policies | None = None,
        threads: int | None = None, seed: int | None = None, trajectories: float | None = None,
        shard: tuple[int, int] | str | None = None, reuse: Path | Iterable[Path] | None = None,
        lean: bool = False, force: bool = False, progress: bool = True,
        processes: int | None = None, executor: Executor | None = None) -> Outcome:
    """Runs a study, which is a file or a dict of its keys, and returns what `load` does.

    A dict may hold NumPy's numbers and arrays, and finds its data files from the working folder.
    With an `output`, the same call resumes after any stop; with none, nothing is left on disk.

    `policies` are functions, by the `kind` that the study calls them. A kind has lower-case
    letters, digits, "-" and "_", and replaces a built-in seller of that name. A policy with
    `**options` takes any key.

    `processes` plays the study on so many processes, and `executor` on its workers. Ctrl-C kills
    those processes, while an executor's workers finish the trajectory that they are in.

    `progress` shows a bar and notes. Warnings always go to `warnings`. The rest are the options of
    `contractlab run`. A `shard` is `(I, N)` or "I/N", and the call then returns None.
    """
    return play(study, output, policies=policies, threads=threads, seed=seed,
                trajectories=trajectories, shard=shard, reuse=reuse, lean=lean, force=force,
                progress=progress, processes=processes, executor=executor)


def worst(study: Study, output: Path | None = None, *,
          policies: Policies | None = None, candidates: float | None = None,
          threads: int | None = None, seed: int | None = None, trajectories: float | None = None,
          shard: tuple[int, int] | str | None = None, reuse: Path | Iterable[Path] | None = None,
          lean: bool = False, force: bool = False, progress: bool = True,
          processes: int | None = None, executor: Executor | None = None) -> Outcome:
    """Searches a family for each seller's worst market at each horizon, and runs those.

    Each series' `found` has the markets. `candidates` sets the effort, and the rest is as in `run`.
    """
    fewest, default, most = core().CANDIDATES
    return play(study, output, policies=policies, threads=threads, seed=seed,
                trajectories=trajectories, shard=shard, reuse=reuse, lean=lean, force=force,
                progress=progress, processes=processes, executor=executor,
                candidates=optional_count("candidates", candidates, fewest, most) or default)


def play(study: Study, output: Path | None, *, policies: Policies | None = None,
         threads: int | None = None, seed: int | None = None, trajectories: float | None = None,
         shard: tuple[int, int] | str | None = None, reuse: Path | Iterable[Path] | None = None,
         lean: bool = False, force: bool = False, progress: bool = True,
         processes: int | None = None, executor: Executor | None = None,
         candidates: int | None = None, compresses: bool = True, pools_maths: bool = False,
         unmentioned: str | None = None) -> Outcome:
    """What `run`, `worst` and `scorecard` share. No note names the file `unmentioned`.

    `pools_maths` ignores the fingerprints, unless some of the work has another stream version.
    """
    if shard is not None and output is None:
        raise InputError("shard: needs an output")
    request: dict[str, Any] = dict(
        study=plain_study(study), threads=optional_count("threads", threads, 1, MOST_THREADS),
        seed=optional_count("seed", seed, 0, 2**63 - 1),
        trajectories=optional_count("trajectories", trajectories, 1, core().MOST_TRAJECTORIES),
        shard=None if shard is None else plain_shard(shard),
        reuse=file_names("reuse", reuse), lean=bool(lean) or output is None, force=bool(force),
        pools_maths=pools_maths, candidates=candidates, compresses=compresses)

    with ExitStack() as stack:
        path = output
        if path is None:
            scratch = tempfile.TemporaryDirectory(prefix="contractlab-", ignore_cleanup_errors=True)
            path = os.path.join(stack.enter_context(scratch), "result.h5")
        workers = stack.enter_context(executor_of(processes, executor))
        job = stack.enter_context(new_job(policies))
        distribute = None if workers is None else Distribution(workers, job.kinds)
        job.start_run(output=file_name("output", path), distribute=distribute, **request)
        result_of(job, progress, progress, unmentioned)
        if shard is None:
            return load_into_memory(path) if output is None else load(path)
    return None


def merge(shards: Path | Iterable[Path], output: Path, *, policies: Policies | None = None,
          threads: int | None = None, lean: bool = False, force: bool = False,
          ignore_fingerprint: bool = False) -> Result:
    """Joins every shard of a run into the result `output`, and returns what `load` does.

    `policies` are those that the shards were run with. The rest are the options of `contractlab
    merge`.
    """
    if not (names := file_names("shards", shards)):
        raise InputError("shards: must be one or more paths")
    threads = optional_count("threads", threads, 1, MOST_THREADS)
    with new_job(policies) as job:
        job.start_merge(names, file_name("output", output), threads, bool(lean), bool(force),
                        bool(ignore_fingerprint))
        result_of(job)
        return load(output)


def solve(study: Study, *, instance: int | None = None, menu: ArrayLike | None = None,
          horizon: float | None = None, policies: Policies | None = None) -> dict[str, Any]:
    """The best menu of a study's market: what `contractlab solve --json` prints.

    `instance` picks one of a family, and `menu` is valued beside the best. `horizon` is for a
    market that depends on it. `policies` are needed only if the study names some.
    """
    instance = optional_count("instance", instance, 0, core().MOST_TRAJECTORIES - 1)
    with new_job(policies) as job:
        job.start_solve(plain_study(study), instance, [] if menu is None else plain_menu(menu),
                        optional_count("horizon", horizon, 10, core().LONGEST_HORIZON))
        return dict(json.loads(result_of(job)))


@contextmanager
def _as_a_program() -> Iterator[None]:
    """The command line sees to signals itself, and `plot` is to use this Python."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    if handlers[signal.SIGINT] is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    names_python = bool(sys.executable) and "CONTRACTLAB_PYTHON" not in os.environ
    if names_python:
        os.environ["CONTRACTLAB_PYTHON"] = sys.executable
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    try:
        yield
    finally:
        if names_python:
            del os.environ["CONTRACTLAB_PYTHON"]
        for number, handler in handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


def main(policies: Policies | None = None, argv: Sequence[Path] | None = None) -> NoReturn:
    """The whole command line, with these policies. It exits with the command's status.

    `argv` stands in for `sys.argv[1:]`. It needs the main thread. A script that has started MPI,
    as mpi4py does, may call it on all its ranks.
    """
    if threading.current_thread() is not threading.main_thread():
        raise RuntimeError("contractlab.main takes over the signals, so it needs the main thread")
    arguments = [b"contractlab", *map(os.fsencode, sys.argv[1:] if argv is None else argv)]
    try:
        with new_job(policies) as job, _as_a_program():
            job.start_main(arguments)
            status = result_of(job)
    except InputError as error:
        print(f"contractlab: {error}", file=sys.stderr)
        raise SystemExit(2) from None
    for failure in job.failures[:1]:
        traceback.print_exception(failure)
    raise SystemExit(status)
