"""Plays a user's sellers through the standard suite."""
import os
import warnings
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

from .._compiled import core
from .._errors import InputError
from ..policies._policy import Policies
from ..results._result import Result
from ..running._arguments import Path, file_name
from ..running._commands import play
from ..running._executors import executor_of
from ..running._progress import warn_caller
from ._scores import Scorecard
from ._shipped import shipped
from ._tracks import TRACKS, Track, version

_OTHER_MATHS = ("this machine's maths library rounds otherwise than the one that made the built-in "
                "sellers' scores. They are as valid, and on the same instances, but playing those "
                "sellers here would give other bits")


def _chosen(track: Track, families: str | Iterable[str] | None) -> list[str]:
    known = track.families()
    if families is None:
        return known
    chosen = [families] if isinstance(families, str) else list(families)
    if not chosen or any(each not in known for each in chosen):
        raise InputError(f"families: must be one or more of {', '.join(known)} in the track "
                         f"{track.name!r}, not {families!r}")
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


def _play_family(family: str, study: dict[str, Any], folder: str | None, **options: Any
                 ) -> tuple[Result, bool]:
    """Returns too whether the shipped scores are from another maths library."""
    path = None if folder is None else os.path.join(folder, f"{family}.h5")
    has_work = path is not None and (os.path.exists(path) or os.path.exists(f"{path}.journal"))
    with shipped(family) as (scores, has_other_maths), warnings.catch_warnings():
        if has_other_maths:
            warnings.filterwarnings("ignore", ".*pools work from different")
        result = play(study, path, reuse=[str(path)] * has_work + [scores],
                      pools_maths=has_other_maths, unmentioned=scores, **options)
    return result, has_other_maths


def scorecard(policies: Policies | None = None, output: Path | None = None, *, track: str = "long",
              algorithms: Iterable[Mapping[str, Any]] | None = None,
              families: str | Iterable[str] | None = None, quick: bool = False,
              trajectories: float | None = None, threads: int | None = None, force: bool = False,
              progress: bool = True, processes: int | None = None,
              executor: Executor | None = None) -> Scorecard:
    """Scores these policies beside the built-in sellers, on each family of a track of the suite.

    `track` is "long", "short", "hard", "changing", "features" or "stock". The built-in sellers'
    scores come with the package, so only the entrants are played. Each policy enters with its
    defaults, unless `algorithms` lists the entrants as a study would, such as
    `[{"kind": "mine", "prices": 50}]`. A built-in kind enters under a `name` of its own. `families`
    picks some of the track's.

    `quick` plays fewer instances, and `trajectories` any number. The folder `output` gets a result
    for each family, the table and the figure. A later call runs only what it lacks, and after an
    edit to a policy, `force` drops its old work. The other arguments are as in `run`.
    """
    core()  # a package without the engine has no suite either, and this says so
    if not isinstance(track, str) or track not in TRACKS:
        raise InputError(f"track: must be one of {', '.join(TRACKS)}, not {track!r}")
    rules = TRACKS[track]
    chosen, entrants = _chosen(rules, families), _entrants(policies, algorithms)
    options: dict[str, Any] = dict(
        policies=policies, threads=threads, force=force, progress=progress,
        candidates=rules.candidates,
        trajectories=rules.quick_instances if quick and trajectories is None else trajectories)
    folder = None if output is None else os.fsdecode(file_name("output", output))
    if folder is not None:
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None

    results = {}
    with executor_of(processes, executor) as options["executor"]:
        for family in chosen:
            study = rules.study_of(family)
            # The entrants come first, so that a message counts them as the user does.
            study["algorithm"] = entrants + study["algorithm"]
            results[family], has_other_maths = _play_family(family, study, folder, **options)
    if has_other_maths:
        warn_caller(_OTHER_MATHS)

    names = list(results[chosen[0]].series)[:len(entrants)]
    card = Scorecard(version(), results, tuple(names), track)
    if folder is not None:
        card.save(folder)
    return card
