"""Datasets that are read when they are first used, from the file as it was when it was loaded."""
import contextlib
import errno
import os
import threading
import weakref
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import h5py

from .._errors import ResultError
from ._file import FileAsLoaded, Reader, digest_of

# A file stays open, so that it can be replaced or deleted. Beyond these, the oldest is read whole.
MOST_OPEN_FILES = 16

_lock = threading.RLock()
_open_files: weakref.WeakKeyDictionary["OpenFile", None] = weakref.WeakKeyDictionary()
os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release,
                    after_in_child=getattr(_lock, "_at_fork_reinit"))


class OpenFile:
    """Closes itself once none of its datasets is left unread."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = path
        with open(path, "rb") as stream:  # a failure is an OSError in Python's own words
            self._descriptor = os.dup(stream.fileno())
        self._close = weakref.finalize(self, os.close, self._descriptor)
        self._close.atexit = False  # other handlers may yet read
        self._last_stamp = self._stamp()
        self.as_loaded = FileAsLoaded(os.fspath(path), os.path.abspath(path),
                                      digest_of(self._descriptor))
        self.unread: weakref.WeakSet[Dataset] = weakref.WeakSet()

    def _stamp(self) -> tuple[int, int]:
        status = os.fstat(self._descriptor)
        return status.st_size, status.st_mtime_ns

    def _unreadable(self, error: OSError) -> ResultError:
        if error.errno == errno.ESTALE:
            return ResultError(f"{self._path}: was deleted or replaced from another machine, and "
                               "NFS keeps no open file through that; load it again")
        return ResultError(f"{self._path}: cannot be read: {error.strerror}")

    def _check_unchanged(self) -> None:
        """A new time alone may come from `touch` or a backup, so then the contents decide."""
        try:
            if self._close.alive and (stamp := self._stamp()) == self._last_stamp:
                return
            if self._close.alive and digest_of(self._descriptor) == self.as_loaded.digest:
                self._last_stamp = stamp
                return
        except OSError as error:
            raise self._unreadable(error) from error
        raise ResultError(f"{self._path}: was damaged or written to after it was loaded; "
                          "load it again")

    @contextlib.contextmanager
    def contents(self) -> Iterator[h5py.File]:
        # Through a Python file HDF5 takes no lock, which fails where another program has the file
        # open or the file system has none.
        with _lock:
            self._check_unchanged()
            reader = Reader(self._descriptor, self._last_stamp[0])
            try:
                with h5py.File(reader, "r") as file:
                    yield file
            except (OSError, KeyError, TypeError, IndexError, RuntimeError, SystemError) as error:
                if reader.failure:
                    raise self._unreadable(reader.failure) from error
                message = f"{self._path}: not a contractlab result, or a damaged one"
                raise ResultError(message) from error
            finally:  # h5py takes some failed reads for a name that is absent
                if reader.damage is not None:
                    raise ResultError(f"{self._path}: is damaged (the page at byte {reader.damage} "
                                      "fails its checksum)")

    def keep_open(self) -> None:
        with _lock:
            _open_files[self] = None
            for oldest in list(_open_files)[:-MOST_OPEN_FILES]:
                with contextlib.suppress(ResultError):  # it is raised when a dataset is used
                    oldest.read_all()

    def read_all(self) -> None:
        with _lock:
            try:
                with self.contents() as file:
                    for dataset in list(self.unread):
                        dataset.read(file)
            finally:
                self.close()

    def close(self) -> None:
        _open_files.pop(self, None)
        self._close()


class Dataset:
    def __init__(self, file: OpenFile, read: Callable[[h5py.File], Any]) -> None:
        self._file: OpenFile | None = file
        self._read = read
        file.unread.add(self)

    def read(self, contents: h5py.File) -> None:
        if self._file is not None:
            self._value = self._read(contents)
            self._file = None

    def value(self) -> Any:
        if (file := self._file) is not None:
            with _lock:
                if self._file is not None:  # or another thread came first
                    with file.contents() as contents:
                        self.read(contents)
        return self._value


class Lazy:
    """A base for dataclasses, in whose fields a Dataset stands for its value."""

    def _field(self, name: str) -> Any:
        found = object.__getattribute__(self, name)
        if name == "__dict__":
            for key in list(found):
                getattr(self, key)
        elif type(found) is Dataset:
            found = found.value()
            object.__setattr__(self, name, found)
        return found

    if not TYPE_CHECKING:  # which would let any name pass
        __getattribute__ = _field

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__
