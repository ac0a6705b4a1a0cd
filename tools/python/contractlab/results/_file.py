"""The bytes of a result's file, and whether they are still those that were loaded."""
import contextlib
import hashlib
import io
import os
from dataclasses import dataclass
from typing import Any

import h5py

from .._errors import ResultError
from ._checksums import Checksums

_BLOCKS, _BLOCK_BYTES = 128, 2**17


class Reader(io.RawIOBase):
    """It has its own position, whereas a descriptor shares one with the children of a fork."""

    def __init__(self, descriptor: int, size: int) -> None:
        self._descriptor = descriptor
        self._size = size
        self._position = 0
        self._checksums: Checksums | None = None
        self.damage: int | None = None  # where a page that was asked for failed its checksum
        self.failure: OSError | None = None  # which HDF5 may report as something else

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        done = 0
        try:
            self._checksums = self._checksums or Checksums(self._descriptor, self._size)
            damage = self._checksums.first_damage(self._position, len(view))
            while damage is None and (count := os.preadv(self._descriptor, [view[done:]],
                                                         self._position + done)):
                done += count
        except OSError as error:
            # A copy: its traceback would close a cycle through HDF5, which then crashes at exit.
            self.failure = OSError(error.errno, error.strerror)
            raise
        if damage is not None:
            self.damage = damage
            raise OSError("a page fails its checksum")
        self._position += done
        return done


def digest_of(descriptor: int) -> bytes:
    """Of a whole file, or past 16 MiB of blocks from end to end and of which run wrote it."""
    size = os.fstat(descriptor).st_size
    stride = max(_BLOCK_BYTES, size // _BLOCKS)
    digest = hashlib.sha256(str(size).encode())
    for start in [*range(0, size, stride), max(size - _BLOCK_BYTES, 0)]:
        digest.update(os.pread(descriptor, _BLOCK_BYTES, start))
    if stride > _BLOCK_BYTES:
        with contextlib.suppress(OSError, KeyError), h5py.File(Reader(descriptor, size)) as file:
            digest.update(ascii([file.attrs["identity"], dict(file["provenance"].attrs)]).encode())
    return digest.digest()


@dataclass(frozen=True)
class FileAsLoaded:
    path: str  # as it was given
    absolute_path: str
    digest: bytes

    def path_if_unchanged(self) -> str:
        for path in self.path, self.absolute_path:  # the working folder may have changed
            if os.path.isfile(path):
                with open(path, "rb") as stream:
                    if digest_of(stream.fileno()) == self.digest:
                        return path
        raise ResultError(f"{self.path}: was moved, deleted or replaced after it was loaded, and "
                          "a report needs the file")
