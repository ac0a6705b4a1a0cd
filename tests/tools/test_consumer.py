"""Another project, which builds contractlab as a part of itself."""
import json

import pytest

from harness import ROOT, Program, build, snapshot


@pytest.fixture(scope="module")
def consumer(tmp_path_factory):
    """Built through FetchContent from a git URL, and without MPI."""
    folder = tmp_path_factory.mktemp("fetched")
    repository = snapshot(folder / "repository")
    build(ROOT / "tests/consumer", folder / "build", f"-DREPOSITORY={repository}",
          "-DCONTRACTLAB_MPI=OFF", "-DCMAKE_BUILD_TYPE=None")  # unoptimised builds fastest
    return folder / "build/consumer"


def test_a_users_buyer_and_distribution_equal_their_built_in_twins(consumer, cli):
    twin = {"offers": 3, "buyer": {"kind": "data-plan", "a": 1, "b": 1},
            "types": {"kind": "beta", "alpha": 2, "beta": 1}}
    expected = json.loads(cli("solve", cli.study(market=twin), "--json").stdout)
    own = Program(consumer, cli.folder)
    study = own.study(market={"offers": 3, "buyer": {"kind": "halfway"},
                              "types": {"kind": "power", "power": 2}})
    assert float(own(study).stdout) == pytest.approx(expected["optimum"], abs=1e-9)
    assert json.loads(own("solve", study, "--json").stdout)["f_max"] == pytest.approx(2)
    assert cli.report("library.h5")["series"][0]["mean"][0] > 0  # our program reads their result


def test_a_build_without_mpi_refuses_to_be_one_of_several_ranks(consumer, tmp_path):
    cli = Program(consumer, tmp_path)
    message = cli.refusal("run", cli.study(), "-o", "x.h5", env={"OMPI_COMM_WORLD_SIZE": "4"})
    assert "no MPI" in message
