import sys

import pytest

from harness import BINARY, MPIRUN, OTHER_MATHS, PACKAGE_FOLDER, Program

sys.path.insert(0, str(PACKAGE_FOLDER))


@pytest.fixture(scope="session")
def binary():
    return BINARY


@pytest.fixture
def cli(binary, tmp_path):
    return Program(binary, tmp_path)


@pytest.fixture
def other_maths(cli):
    """The environment in which the program has another maths fingerprint."""
    if cli("info").stdout == cli("info", env=OTHER_MATHS).stdout:
        pytest.skip("this CPU or C library has only one exp and log")
    return OTHER_MATHS


@pytest.fixture
def mpirun(cli):
    if "not in this build" in cli("info").stdout:
        pytest.skip("built without MPI")

    def launch(ranks, *arguments, status=0):
        # Open MPI itself never frees all that it allocates.
        return cli(*arguments, launcher=[*MPIRUN, "-n", str(ranks)], status=status,
                   env={"ASAN_OPTIONS": "detect_leaks=0"})
    return launch
