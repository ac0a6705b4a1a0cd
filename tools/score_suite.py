"""Plays the built-in sellers on the standard suite, and stores their scores for the package."""
import argparse
from pathlib import Path

from contractlab.running._commands import play
from contractlab.suite._shipped import ship
from contractlab.suite._tracks import TRACKS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for work under way, which a later call resumes")
    parser.add_argument("tracks", nargs="*", help="by default, all")
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    for track in map(TRACKS.__getitem__, given.tracks or TRACKS):
        for family in track.families():
            shard = given.folder / f"{family}.h5"
            play(track.folder / f"{family}.toml", shard, force=True, shard=(0, 1),
                 candidates=track.candidates, compresses=False)
            ship(family, shard)


if __name__ == "__main__":
    main()
