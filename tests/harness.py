"""Drives the program as a user would."""
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import h5py

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
SANITIZED = os.environ.get("CONTRACTLAB_SANITIZED") == "1"
BINARY = Path(os.environ.get("CONTRACTLAB", ROOT / "build" / "bin" / "contractlab"))
# The Python package: with its compiled module, if this build has one.
PURE_FOLDER = ROOT / "tools" / "python"
BUILT_FOLDER = BINARY.parent.parent / "python"
PACKAGE_FOLDER = BUILT_FOLDER if BUILT_FOLDER.exists() else PURE_FOLDER

MARKET = {
    "offers": 3,
    "buyer": {"kind": "data-plan", "a": 3, "b": 1},
    "types": {"kind": "beta", "alpha": 2, "beta": 5},
    "cost": {"scale": 0.01, "exponent": 1},
}
LEARNERS = [{"kind": "tlvo"}, {"kind": "tlfo"}]
OTHER_MATHS = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4"}
# Ranks talk through shared memory, and to mpirun over loopback.
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
          "--host", "localhost:4", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
          "--mca", "btl_vader_single_copy_mechanism", "none", "--mca", "plm", "isolated",
          "--mca", "oob_tcp_if_include", "127.0.0.1/8"]


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def from_toml(text):
    return tomllib.loads(text)


def study_text(**keys):
    keys = {"trajectories": 50, "horizons": [1e3, 1e4, 1e5], "market": MARKET,
            "algorithm": LEARNERS, **keys}
    return "".join(f"{key} = {toml(value)}\n" for key, value in keys.items())


def series_bytes(path):
    """Every dataset under /series, to the bit."""
    found = {}

    def keep(name, item):
        if isinstance(item, h5py.Dataset):
            values = item[()]
            found[name] = values.tolist() if values.dtype == object else values.tobytes()

    with h5py.File(path) as file:
        file["series"].visititems(keep)
    assert found
    return found


def pooled(path):
    """The stream versions and fingerprints that a result says it has pooled."""
    with h5py.File(path) as file:
        return set(zip(file.attrs.get("pooled_stream_versions", []),
                       file.attrs.get("pooled_maths_fingerprints", []), strict=True))


def origin(path):
    with h5py.File(path) as file:
        return file.attrs["stream_version"], file.attrs["maths_fingerprint"]


def wait_for(condition):
    deadline = time.monotonic() + 120  # only so that a broken program cannot hang the tests
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def snapshot(repository):
    """The git URL of a copy of the checkout, as it stands."""
    shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(".git", "build*", "out"))
    for command in [["init", "-b", "main"], ["add", "."], ["commit", "-m", "Snapshot"]]:
        call("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid",
             "-c", "commit.gpgsign=false", *command, cwd=repository)
    return f"file://{repository}"


def lacking_files(package):
    """Those that an installed Python package should have."""
    wanted = [path.relative_to(base) for base, pattern in
              [(PURE_FOLDER / "contractlab", "**/*"), (ROOT / "examples", "suite/**/*")]
              for path in base.glob(pattern) if "__pycache__" not in path.parts]
    return [path for path in wanted if not (package / path).exists()]


class Program:
    def __init__(self, binary, folder):
        self.binary = binary
        self.folder = folder

    def start(self, *arguments, launcher=(), env=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        return subprocess.Popen([*launcher, self.binary, *map(str, arguments)], cwd=self.folder,
                                env={**os.environ, **(env or {})}, encoding="utf-8", **options)

    def __call__(self, *arguments, status=0, **options):
        process = self.start(*arguments, **options)
        try:
            out, err = process.communicate(timeout=600)
        finally:
            process.kill()
        assert process.returncode == status, err
        return subprocess.CompletedProcess(arguments, status, out, err)

    def refusal(self, *arguments, **options):
        """The one line with which bad input is refused."""
        done = self(*arguments, status=2, **options)
        assert done.stdout == ""
        assert len(done.stderr.splitlines()) == 1, done.stderr
        return done.stderr

    def study(self, name="study.toml", **keys):
        (self.folder / name).write_text(study_text(**keys), encoding="utf-8")
        return name

    def run(self, *options, output="out.h5", **keys):
        self("run", self.study(**keys), "-o", output, "--force", *options)
        return self.folder / output

    def report(self, result="out.h5", *options):
        return json.loads(self("report", result, "--json", *options).stdout)

    def faulty_disk(self, **faults):
        """The environment for these faults; see results/journal/faulty_disk.cpp."""
        return {"LD_PRELOAD": str(self.binary.with_name("libfaulty_disk.so")),
                # HDF5 does not free what it failed to write.
                "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0",
                **{f"FAULT_{name.upper()}": str(value) for name, value in faults.items()}}

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())


def build(source, folder, *options):
    call("cmake", "-S", source, "-B", folder, *options)
    call("cmake", "--build", folder, "--parallel", len(os.sched_getaffinity(0)))
