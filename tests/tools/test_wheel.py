"""What pip makes of the repository. One build of the libraries serves all of these."""
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from harness import ROOT, Program, call, lacking_files, series_bytes, snapshot

# What manylinux lets a wheel expect of a system.
SYSTEM = re.compile(r"(ld-linux.*|lib(c|dl|gcc_s|m|mvec|pthread|resolv|rt|stdc\+\+|util|z))\.so.*")
CLEAN = {name: value for name, value in os.environ.items()
         if not name.startswith(("PYTHON", "CONTRACTLAB"))}
STUDY = """
import contractlab

def mine(shop, random):
    yield contractlab.Batch([random.uniform(0.1, 1)], shop.horizon)

result = contractlab.run(
    {"horizons": [1e6, 1e12], "trajectories": 9,
     "algorithm": [{"kind": "mine"}, {"kind": "commit"}],
     "market": {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}},
    "mine.h5", policies={"mine": mine}, force=True)
assert len(result.to_pandas()) == 4
"""


def environment(folder, *options):
    call(sys.executable, "-m", "venv", *options, folder, env=CLEAN)
    return folder / "bin"


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """Of a fresh environment with the wheel, which pip has built from a git URL."""
    folder = tmp_path_factory.mktemp("wheel")
    call(ROOT / "tools/wheel", folder, "git+" + snapshot(folder / "repository"),
         env={**CLEAN, "PYTHON": sys.executable})
    wheel, = folder.glob("contractlab-*-manylinux*.whl")
    scripts = environment(folder / "venv")
    call(scripts / "pip", "install", "--no-compile", wheel, env=CLEAN)
    return scripts


def test_the_command_gives_our_bits_and_plots_with_its_own_python(scripts, cli):
    theirs = Program(scripts / "contractlab", cli.folder)
    assert theirs("--version").stdout == cli("--version").stdout
    assert series_bytes(theirs.run(output="theirs.h5")) == series_bytes(cli.run())
    assert "unknown key" in theirs.refusal("run", cli.study(sead=1), "-o", "x.h5")
    theirs("plot", "out.h5", "--format", "svg")
    version = call(scripts / "python", "-c", "import matplotlib as m; print(m.__version__, end='')")
    assert f"Matplotlib v{version}" in (cli.folder / "figures/regret-horizon.svg").read_text()


def test_it_carries_every_file_of_the_package(scripts):
    package, = scripts.parent.glob("lib/*/site-packages/contractlab")
    assert lacking_files(package) == []


def test_it_scores_on_the_suite_that_it_carries_with_lokys_processes(scripts, tmp_path):
    script = """import contractlab
def half(shop, random):
    shop.post(0.5)
print(contractlab.scorecard({"half": half}, "card", families="taxi-fares", trajectories=2,
                            processes=2))"""
    printed = call(scripts / "python", "-c", script, cwd=tmp_path, env=CLEAN)
    assert "taxi-fares" in printed and (tmp_path / "card/scorecard.png").stat().st_size > 0


@pytest.mark.parametrize("imports", ["contractlab._core, h5py", "h5py, contractlab._core"])
def test_it_lives_beside_h5pys_own_hdf5(scripts, tmp_path, imports):
    ours, = scripts.parent.glob("lib/*/site-packages/contractlab/_core.*.so")
    # The package imports h5py, so only this puts our library first.
    first = f"import ctypes; ctypes.CDLL({str(ours)!r})" if imports.endswith("h5py") else ""
    script = f"""{first}\nimport {imports}
with h5py.File("open.h5", "w") as file:
    exec({STUDY!r})
    file["mean"] = result["mine"].mean
with h5py.File("open.h5") as file:
    assert (file["mean"][()] == result["mine"].mean).all()
print(open("/proc/self/maps").read())"""
    mapped = re.findall(r"/\S+", call(scripts / "python", "-c", script, cwd=tmp_path, env=CLEAN))
    assert {Path(each).parent.name for each in mapped if "/libhdf5" in each} == {
        "contractlab.libs", "h5py.libs"}


def libraries(*files):
    return set(map(Path, re.findall(r"(/\S+) \(0x", call("ldd", *files, env=CLEAN))))


def test_it_takes_only_manylinuxs_libraries_from_the_system(scripts):
    ours, = scripts.parent.glob("lib/*/site-packages/contractlab/_core.*.so")
    outside = {each.name for each in libraries(ours) if scripts.parent not in each.parents}
    assert outside and not {name for name in outside if not SYSTEM.fullmatch(name)}


def bare_root(root, scripts):
    """A shell, Python with its standard library, manylinux's libraries, and the environment."""
    def place(path):
        (root / path.relative_to("/")).parent.mkdir(parents=True, exist_ok=True)
        return root / path.relative_to("/")

    standard = Path(sysconfig.get_path("stdlib"))
    shutil.copytree(standard, place(standard), ignore_dangling_symlinks=True,
                    ignore=shutil.ignore_patterns("*-packages", "test", "config-*"))
    shutil.copytree(scripts.parent, place(scripts.parent), symlinks=True, copy_function=os.link)
    programs = [Path("/bin/sh"), Path(sys.executable), Path(sys.executable).resolve()]
    needed = libraries(*programs, *standard.glob("lib-dynload/*.so"))
    libc, = (each for each in needed if each.name == "libc.so.6")
    system = {each for each in libc.parent.glob("*.so.?") if SYSTEM.fullmatch(each.name)}
    for path in {*programs, *needed, *system}:
        shutil.copy(path, place(path))
    place(Path("/dev/null")).touch()
    (root / "tmp").mkdir(exist_ok=True)


def test_it_runs_and_plots_in_a_bare_root(scripts, tmp_path):
    chroot = shutil.which("chroot", path=os.defpath + ":/usr/sbin")
    ways = ([chroot], [shutil.which("unshare"), "--map-root-user", chroot])
    enter = next((way for way in ways
                  if all(way) and subprocess.run([*way, "/", "true"]).returncode == 0), None)
    if enter is None:
        pytest.skip("this machine allows no chroot")
    bare_root(tmp_path, scripts)
    assert not [each for each in tmp_path.rglob("libhdf5*") if each.parent.suffix != ".libs"]
    call(*enter, tmp_path, scripts / "python", "-c", STUDY, env={"HOME": "/tmp"})
    call(*enter, tmp_path, scripts / "contractlab", "plot", "mine.h5", "--format", "png",
         env={"HOME": "/tmp"})
    assert (tmp_path / "figures/regret-horizon.png").stat().st_size > 0


def test_a_build_names_every_missing_package(tmp_path):
    done = subprocess.run(
        ["cmake", "-S", ROOT, "-B", tmp_path, "-DCONTRACTLAB_PYTHON=ON",
         f"-DPython_EXECUTABLE={sys.executable}",
         *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("hwy", "HDF5", "Python"))],
        capture_output=True, text=True)
    assert done.returncode != 0
    assert "sudo apt-get install libhdf5-dev libhwy-dev python3-dev\n" in done.stderr


def test_the_package_without_its_engine(cli, tmp_path):
    source = shutil.copytree(ROOT / "tools/python", tmp_path / "source")  # pip builds in place
    scripts = environment(tmp_path / "venv", "--system-site-packages")
    (source / "contractlab/data").mkdir(exist_ok=True)
    (source / "contractlab/data/any.csv").write_text("1\n")
    call(scripts / "pip", "install", source, env=CLEAN)
    assert list(scripts.parent.glob("lib/*/site-packages/contractlab/data/any.csv"))
    call(scripts / "python", "-m", "contractlab", cli.run(), "--format", "pdf", cwd=tmp_path,
         env=CLEAN)
    assert (tmp_path / "figures/regret-horizon.pdf").stat().st_size > 0


def test_the_wheel_has_the_programs_version(scripts, cli):
    asked = "import importlib.metadata as m; print(m.version('contractlab'))"
    assert call(scripts / "python", "-c", asked, env=CLEAN).split() == (
        cli("--version").stdout.split()[-1:])
