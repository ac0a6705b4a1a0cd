"""Tells whether a result's file still holds what it held when it was loaded."""
import hashlib
import os
from dataclasses import dataclass

from .._errors import ResultError

# A file of up to 16 MiB is digested whole, and a larger one in blocks from end to end.
_BLOCKS, _BLOCK_BYTES = 128, 2**17


def digest_of(descriptor: int) -> bytes:
    size = os.fstat(descriptor).st_size
    stride = max(_BLOCK_BYTES, size // _BLOCKS)
    digest = hashlib.sha256(str(size).encode())
    for start in [*range(0, size, stride), max(size - _BLOCK_BYTES, 0)]:
        digest.update(os.pread(descriptor, _BLOCK_BYTES, start))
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
