"""The checksums that follow HDF5's part of a result; see results/hdf5/page_checksums.hpp."""
import os
import struct
import zlib

_MARK = b"CLABCRC1"
_PAGE_BYTES = 4096
_PAGES_AT_ONCE = 256


def _pages_in(size: int) -> int:
    return -(-size // _PAGE_BYTES)


def _checked_size(descriptor: int, size: int) -> int:
    """That of HDF5's part, or 0 if no checksums follow it."""
    superblock = os.pread(descriptor, 36, 0)
    # Its version, and the flags that a writer sets for as long as it has the file open.
    if len(superblock) < 36 or superblock[8] not in (2, 3) or superblock[11]:
        return 0
    stated = int.from_bytes(superblock[28:], "little")
    # The size alone shows that there are checksums, so that damage to the mark cannot hide them.
    has_checksums = stated < size and (size == stated + len(_MARK) + 4 * _pages_in(stated)
                                       or os.pread(descriptor, len(_MARK), stated) == _MARK)
    return stated if has_checksums else 0


class Checksums:
    """Checks each page once. A file that has none passes."""

    def __init__(self, descriptor: int, size: int) -> None:
        self._descriptor = descriptor
        self._size = _checked_size(descriptor, size)
        self._unchecked = bytearray([True]) * _pages_in(self._size)

    def first_damage(self, offset: int, count: int) -> int | None:
        """Where the first damaged page among these bytes starts."""
        end = min(_pages_in(offset + count), len(self._unchecked))
        while (first := self._unchecked.find(True, offset // _PAGE_BYTES, end)) >= 0:
            pages = min(_PAGES_AT_ONCE, end - first)
            offset = first * _PAGE_BYTES
            held = memoryview(
                os.pread(self._descriptor, min(pages * _PAGE_BYTES, self._size - offset), offset))
            stored = os.pread(self._descriptor, 4 * pages, self._size + len(_MARK) + 4 * first)
            for page in range(pages):
                found = zlib.crc32(held[page * _PAGE_BYTES:][:_PAGE_BYTES])
                if struct.pack("<I", found) != stored[4 * page:4 * page + 4]:
                    return offset + page * _PAGE_BYTES
            self._unchecked[first:first + pages] = bytes(pages)
        return None
