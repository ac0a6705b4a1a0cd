import os
import sys
from pathlib import Path

import pytest

from harness import ROOT, Program

sys.path.insert(0, str(ROOT / "tools" / "python"))


@pytest.fixture(scope="session")
def binary():
    return Path(os.environ.get("CONTRACTLAB", ROOT / "build" / "bin" / "contractlab"))


@pytest.fixture
def cli(binary, tmp_path):
    return Program(binary, tmp_path)
