"""What the process around a run has set or started: OpenMP, MPI, a locale, forks and limits."""
import os
import signal

import h5py
import pytest

import contractlab
from harness import MPIRUN, call, series_bytes, wait_for
from sellers import finish, start_script

CORES = sorted(os.sched_getaffinity(0))
BINDINGS = ["OMP_PROC_BIND=true", "OMP_PLACES=threads"]


@pytest.mark.skipif(len(CORES) < 2, reason="needs two cores")
@pytest.mark.parametrize("binding", BINDINGS)
@pytest.mark.parametrize("cores", [CORES[:2], CORES[1:2]], ids=len)
def test_python_keeps_the_cores_that_it_was_given(tmp_path, binding, cores):
    launcher = ["taskset", "-c", ",".join(map(str, cores)), "env", binding]
    process = start_script(tmp_path, """
    def policy(shop, random):
        tasks = map(int, os.listdir("/proc/self/task"))
        print(*{tuple(sorted(os.sched_getaffinity(task))) for task in tasks})
        yield Batch([0.5], shop.horizon)

    run(policy, keys={"horizons": [10]}, trajectories=1)
    """, launcher=launcher)
    assert set(finish(process)[0].splitlines()) == {str(tuple(cores))}


def test_a_script_that_has_started_mpi_keeps_it(cli):
    pytest.importorskip("mpi4py")
    if "not in this build" in cli("info").stdout:
        pytest.skip("built without MPI")
    expected = series_bytes(cli.run())
    process = start_script(cli.folder, """
    from mpi4py import MPI
    world = MPI.COMM_WORLD
    sent = world.isend("mine", 1 - world.rank, tag=1)
    for output in ("a.h5", "b.h5"):
        try:
            contractlab.main(argv=["run", "study.toml", "-o", output])
        except SystemExit as ended:
            assert ended.code == 0 and os.path.exists(output)
    assert world.recv(source=1 - world.rank, tag=1) == "mine"
    sent.wait()
    """, launcher=[*MPIRUN, "-n", "2"])
    assert "2 ranks" in finish(process)[1]
    assert series_bytes(cli.folder / "a.h5") == series_bytes(cli.folder / "b.h5") == expected


def test_a_locale_with_a_decimal_comma_changes_nothing(cli):
    if not os.path.exists("/usr/share/i18n/locales/de_DE"):
        pytest.skip("needs the sources of locales")
    call("localedef", "-i", "de_DE", "-f", "ISO-8859-1", cli.folder / "de_DE")
    buyer = {"kind": "formula", "boundary": "0.25 * x + 0.75 * y", "holder_constant": 1.5,
             "holder_exponent": 1}
    cli.run(market={"offers": 3, "buyer": buyer, "types": {"kind": "uniform", "low": 0.125}},
            horizons=[10, 100, 1000])
    process = start_script(cli.folder, """
    import locale
    locale.setlocale(locale.LC_NUMERIC, "de_DE")
    assert locale.str(1.5) == "1,5"
    contractlab.main(argv=["run", "study.toml", "-o", "de.h5", "--details"])
    """, launcher=["env", f"LOCPATH={cli.folder}"])
    assert finish(process)[0] == cli("report", "out.h5", "--details").stdout
    assert series_bytes(cli.folder / "de.h5") == series_bytes(cli.folder / "out.h5")


def test_a_forked_worker_does_not_keep_the_lock_of_its_dead_parent(cli):
    process = start_script(cli.folder, """
    def forking(shop, random):
        if os.fork() == 0:
            with open("worker.partial", "w") as file:
                file.write(str(os.getpid()))
            os.rename("worker.partial", "worker")
        time.sleep(600)
        yield

    run(forking, "out.h5")
    """)
    try:
        wait_for((cli.folder / "worker").exists)
        assert "another run" in cli.refusal("run", cli.study(), "-o", "out.h5")
        process.kill()
        process.wait()
        cli("run", "study.toml", "-o", "out.h5", "--reuse", "out.h5", "--force")
    finally:
        os.kill(int((cli.folder / "worker").read_text()), signal.SIGKILL)
        finish(process, status=-signal.SIGKILL)


def test_running_out_of_memory_is_a_memory_error(tmp_path):
    with open(tmp_path / "f.csv", "w") as file:
        file.truncate(1 << 36)  # which takes no room
    process = start_script(tmp_path, """
    import resource
    resource.setrlimit(resource.RLIMIT_AS, (1 << 35, 1 << 35))
    types = {"kind": "samples", "file": "f.csv", "column": "x"}
    contractlab.solve({"market": {**PRICES, "types": types}})
    """)
    assert "MemoryError: out of memory; " in finish(process, status=1)[1]


def test_the_command_says_what_a_python_policy_needs(cli):
    finish(start_script(cli.folder, """
    run(wanderer, "out.h5")
    run(wanderer, "shard.h5", shard=(0, 1))
    """))
    for command in (["run", "out.h5", "-o", "new.h5"], ["merge", "shard.h5", "-o", "new.h5"],
                    ["solve", "out.h5"], ["trace", "out.h5", "--horizon", 10]):
        assert "Python" in cli.refusal(*command)


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_a_result_that_h5py_holds_open_can_be_used(cli, mode):
    path = cli.run()
    with h5py.File(path, mode) as held:
        again = contractlab.run(path, reuse=[path], progress=False)
        assert again["tlvo"].mean.tolist() == held["series/tlvo/mean"][:].tolist()
