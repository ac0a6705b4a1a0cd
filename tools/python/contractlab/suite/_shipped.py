"""The built-in sellers' trajectories on the suite, which come with the package.

Each family's are one shard that holds them all, compressed as a whole. A run reuses it like any.
"""
import io
import lzma
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py

from .._compiled import core
from ._tracks import suite_folder


def archive_of(family: str) -> Path:
    return suite_folder() / "scores" / f"{family}.h5.xz"


@contextmanager
def shipped(family: str) -> Iterator[tuple[str, bool]]:
    """Its file, and whether that has this release's random streams but may round otherwise."""
    with tempfile.TemporaryDirectory(prefix="contractlab-") as folder:
        path = Path(folder, f"{family}.h5")
        path.write_bytes(lzma.decompress(archive_of(family).read_bytes()))
        own = dict(core().build_facts())
        with h5py.File(path) as file:
            has_other_maths = (str(file.attrs["stream_version"]) == own["stream version"]
                               and file.attrs["maths_fingerprint"] != own["maths fingerprint"])
        yield str(path), has_other_maths


def _copy(source: h5py.Group, target: h5py.Group) -> None:
    """Without what tells of the machine and the day, so that equal scores are equal files."""
    target.attrs.update(source.attrs)
    for name, item in source.items():
        if isinstance(item, h5py.Dataset):
            target.create_dataset(name, data=item[()], dtype=item.dtype, track_times=False)
        elif name != "provenance":
            _copy(item, target.create_group(name))


def ship(family: str, shard: Path) -> None:
    """From a shard whose blocks are not compressed."""
    contents = io.BytesIO()
    with h5py.File(shard) as source, h5py.File(contents, "w") as target:
        _copy(source, target)
    archive_of(family).parent.mkdir(exist_ok=True)
    # The columns hold doubles, whose bytes differ by their place among eight.
    doubles = {"id": lzma.FILTER_LZMA2, "preset": lzma.PRESET_EXTREME | 6,
               "lc": 1, "lp": 3, "pb": 3}
    archive_of(family).write_bytes(lzma.compress(contents.getvalue(), filters=[doubles]))
