"""What an executor's worker does: it plays some blocks of a run, and sends them back."""
import functools
import hashlib
import os
import pickle
import platform
import sys
import threading
import traceback
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._compiled import core
from .._errors import InputError, PolicyFailed
from ..policies._kinds import Kind
from ._pickling import unpickle_kinds

if TYPE_CHECKING:
    from .._core import BlockPlayer


class Failure(NamedTuple):
    pickled: bytes | None
    traceback: str
    place: str


class Answer(NamedTuple):
    worker: str
    blocks: list[bytes] = []
    unfinished: bytes = b""
    warnings: dict[str, str] = {}  # by a key that all workers share
    plays: dict[str, str] = {}  # by series, the digest of a trajectory
    failure: Failure | None = None


class _Playing(NamedTuple):
    run: str
    job: bytes  # a search has one for each round, and need not compile its policies for each
    kinds: list[Kind]
    player: "BlockPlayer"


_playing: dict[int, _Playing] = {}  # by thread, the latest


@functools.cache
def _module_digest() -> str:
    with open(core().__file__, "rb") as module:
        return hashlib.sha256(module.read()).hexdigest()[:16]


def build() -> dict[str, str]:
    """All that must be the same in two processes for their bits to be."""
    return {"contractlab's version": sys.modules["contractlab"].__version__,
            **dict(core().build_facts()), "Python": "{}.{}".format(*sys.version_info),
            "NumPy": np.__version__, "the compiled module's digest": _module_digest()}


def _check_build(callers: dict[str, str], worker: str) -> None:
    own = build()
    for fact, value in callers.items():
        if own.get(fact) != value:
            raise InputError(
                f"executor: the worker {worker} has another build: {fact} is {own.get(fact)} there "
                f"and {value} here. Install the same wheel everywhere; finished work is kept.")


def _failure(error: BaseException, place: str = "") -> Failure:
    import cloudpickle

    text = "".join(traceback.format_exception(error))
    try:
        return Failure(cloudpickle.dumps(error), text, place)
    except Exception:
        return Failure(None, text, place)


def _player(run: str, job: bytes, policies: bytes) -> "BlockPlayer":
    thread = threading.get_ident()
    last = _playing.get(thread)
    if last is None or (last.run, last.job) != (run, job):
        kinds = last.kinds if last and last.run == run else unpickle_kinds(policies)
        last = _playing[thread] = _Playing(run, job, kinds, core().BlockPlayer(kinds, job))
    return last.player


def play(message: bytes) -> Answer:
    """Only another build raises here. So any other exception is the executor's own."""
    callers_build, run, job, policies, ranges, _ = pickle.loads(message)
    worker = f"{platform.node()} (process {os.getpid()}, thread {threading.get_native_id()})"
    _check_build(callers_build, worker)
    answer = Answer(worker)
    try:
        player = _player(run, job, policies)
        answer = Answer(worker, *player.play(ranges))
        player.raise_failure()
    except PolicyFailed as failed:
        place, position = failed.args
        return answer._replace(failure=_failure(player.failures[position], place))
    except Exception as error:
        return answer._replace(failure=_failure(error))
    return answer


def stop_threads(run: str) -> None:
    """Those of this process that play this run, as a pool of threads does."""
    for thread, playing in list(_playing.items()):
        if playing.run == run:
            playing.player.stop()
            # With no job, it keeps its policies for the next round and makes a new player.
            _playing[thread] = playing._replace(job=b"")
