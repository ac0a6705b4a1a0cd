"""The installed tree, the Debian package, and other people's projects."""
import json
import shutil
import sys

import pytest

from harness import BUILT_FOLDER, MPIRUN, ROOT, Program, build, call, lacking_files, series_bytes


def runs_and_plots(binary, folder):
    cli = Program(binary, folder)
    cli("plot", cli.run(), "-o", "figures", "--format", "png")
    assert (folder / "figures" / "regret-horizon.png").stat().st_size > 0


def has_the_python_package(prefix, folder):
    packages = prefix / "lib/python3/dist-packages"
    assert lacking_files(packages / "contractlab") == []
    use = "run('study.toml')" if BUILT_FOLDER.exists() else "load('out.h5')"
    call(sys.executable, "-c", f"import contractlab; contractlab.{use}", cwd=folder,
         env={"PYTHONPATH": packages, "HOME": folder})


@pytest.fixture(scope="module")
def prefix(binary, tmp_path_factory):
    """Moved after it is installed, as a package manager would."""
    folder = tmp_path_factory.mktemp("installed")
    call("cmake", "--install", binary.parent.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "prefix")


def test_the_installed_program(prefix, tmp_path):
    runs_and_plots(prefix / "bin/contractlab", tmp_path)
    has_the_python_package(prefix, tmp_path)


def test_the_installed_headers_stand_alone(prefix):
    headers = sorted((prefix / "include").rglob("*.hpp"))
    assert headers
    call("c++", "-std=c++20", "-fsyntax-only", "-I", prefix / "include", *headers)


def test_every_released_header_and_name_is_still_there(prefix):
    call("c++", "-std=c++20", "-fsyntax-only", "-I", prefix / "include",
         ROOT / "tests/tools/released_names.cpp")


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="not a Debian system")
def test_the_debian_package(binary, tmp_path):
    call("cpack", "--config", binary.parent.parent / "CPackConfig.cmake", cwd=tmp_path)
    package, = tmp_path.glob("*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    for name in ["libhdf5", "libtbb", "libhwy", "libcsv", "python3-h5py", "python3-matplotlib"]:
        assert name in depends
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    runs_and_plots(tmp_path / "root/usr/bin/contractlab", tmp_path)
    has_the_python_package(tmp_path / "root/usr", tmp_path)


def test_the_example_policy_gets_the_whole_command_line(prefix, tmp_path):
    example = ROOT / "examples/own-policy"
    assert len((example / "greedy.cpp").read_text().splitlines()) < 60
    build(example, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    cli = Program(tmp_path / "build/greedy", tmp_path)
    info = cli("info").stdout
    assert "epsilon-greedy" in info
    run = ["run", example / "study.toml", "--trajectories", 20, "-o"]
    cli(*run, "out.h5", "--threads", 1)
    mean = cli.report()["series"][1]["mean"]
    assert 0 < mean[2] / 1e5 < mean[0] / 1e3  # it learns
    cli(*run, "many.h5", "--threads", 2,
        launcher=[] if "not in this build" in info else [*MPIRUN, "-n", "2"])
    assert series_bytes(tmp_path / "many.h5") == series_bytes(tmp_path / "out.h5")
    cli("plot", "out.h5", "--format", "pdf")


def test_the_example_batch_policy_reaches_1e12(prefix, tmp_path):
    example = ROOT / "examples/own-batches"
    assert len((example / "two_stage.cpp").read_text().splitlines()) < 40
    build(example, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    cli = Program(tmp_path / "build/two_stage", tmp_path)
    cli("run", example / "study.toml", "--trajectories", 5, "-o", "out.h5")
    # By then it keeps the best of its prices. Beta(2, 5) has 1 - F(x) = (1 - x)^5 (1 + 5x).
    earned = [x * (1 - x)**5 * (1 + 5 * x) for x in (i / 50 for i in range(1, 51))]
    best = json.loads(cli("solve", example / "study.toml", "--json").stdout)["optimum"]
    regret = 1e12 * (best - max(earned)) + 1e6 * sum(max(earned) - each for each in earned)
    assert cli.report()["series"][0]["mean"][2] == pytest.approx(regret, rel=1e-6)
