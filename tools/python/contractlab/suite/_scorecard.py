"""Plays a user's sellers through the standard suite."""
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

from .._compiled import core
from .._errors import InputError
from ..policies._policy import Policies
from ..results._result import Result
from ..running._arguments import Path, file_name
from ..running._commands import run
from ..running._executors import executor_of
from . import _studies
from ._scores import Scorecard

QUICK_INSTANCES = 40


def _chosen(families: str | Iterable[str] | None) -> list[str]:
    known = _studies.family_names()
    if families is None:
        return known
    chosen = [families] if isinstance(families, str) else list(families)
    if not chosen or any(each not in known for each in chosen):
        raise InputError(f"families: must be one or more of {', '.join(known)}, not {families!r}")
    return list(dict.fromkeys(chosen))


def _entrants(policies: Policies | None, algorithms: Iterable[Mapping[str, Any]] | None
              ) -> list[Mapping[str, Any]]:
    if algorithms is None:  # `run` refuses policies that are no dict
        return [{"kind": kind} for kind in policies] if isinstance(policies, Mapping) else []
    entrants = list(algorithms)
    if not all(isinstance(each, Mapping) for each in entrants):
        raise InputError('algorithms: must be a list of dicts such as [{"kind": "mine"}], '
                         f"not {algorithms!r}")
    if any("max_horizon" in each for each in entrants):
        raise InputError("algorithms: a score needs every horizon, so leave max_horizon out")
    return entrants


def _grow(study: dict[str, Any], path: str, **options: Any) -> Result:
    has_work = os.path.exists(path) or os.path.exists(f"{path}.journal")
    grown: Result = run(study, path, reuse=path if has_work else None, **options)
    return grown


def scorecard(policies: Policies | None = None, output: Path | None = None, *,
              algorithms: Iterable[Mapping[str, Any]] | None = None,
              families: str | Iterable[str] | None = None, quick: bool = False,
              trajectories: float | None = None, threads: int | None = None, force: bool = False,
              progress: bool = True, processes: int | None = None,
              executor: Executor | None = None) -> Scorecard:
    """Scores these policies beside the built-in sellers, on each family of the standard suite.

    Each policy enters with its defaults, unless `algorithms` lists the entrants as a study would.
    `quick` plays fewer instances, and `trajectories` any number. The folder `output` gets a result
    for each family, the table and the figure; a later call runs only what it lacks. `threads`,
    `processes` and `executor` are as in `run`.
    """
    core()  # a package without the engine has no suite either, and this says so
    chosen, entrants = _chosen(families), _entrants(policies, algorithms)
    options: dict[str, Any] = dict(
        policies=policies, threads=threads, force=force, progress=progress,
        trajectories=QUICK_INSTANCES if quick and trajectories is None else trajectories)
    folder = None if output is None else os.fsdecode(file_name("output", output))
    if folder is not None:
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None

    results = {}
    with executor_of(processes, executor) as options["executor"]:
        for family in chosen:
            study = _studies.study_of(family)
            # The entrants come first, so that a message counts them as the user does.
            study["algorithm"] = entrants + study["algorithm"]
            results[family] = (run(study, **options) if folder is None else
                               _grow(study, os.path.join(folder, f"{family}.h5"), **options))

    names = list(results[chosen[0]].series)[:len(entrants)]
    card = Scorecard(_studies.version(), results, tuple(names))
    if folder is not None:
        card.save(folder)
    return card
