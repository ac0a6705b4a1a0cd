"""The command under a cluster's variables and limits."""
import os
import re

import pytest

from harness import MARKET, SANITIZED

CORES = sorted(os.sched_getaffinity(0))


@pytest.mark.skipif(len(CORES) < 2, reason="needs two cores")
@pytest.mark.parametrize("binding", [{"OMP_PROC_BIND": "spread"}, {"OMP_PLACES": "threads"}])
@pytest.mark.parametrize("cores", [CORES[:2], CORES[1:2]], ids=len)
def test_openmp_variables_leave_a_run_the_cores_that_it_was_given(cli, binding, cores):
    run = ["run", cli.study(), "-o", "out.h5", "--force"]
    launcher = ["taskset", "-c", ",".join(map(str, cores))]
    threads = [re.search(r"on \d+ thread", cli(*run, launcher=launcher, env=env).stderr)[0]
               for env in (binding, {})]
    assert threads[0] == threads[1]


@pytest.mark.skipif(SANITIZED, reason="the sanitizer reserves more than any limit")
def test_running_out_of_memory_is_explained(cli):
    limited = {"launcher": ["prlimit", f"--as={150 << 20}"], "status": 1}
    with open(cli.folder / "f.csv", "w") as file:
        file.truncate(1 << 30)
    types = {"kind": "samples", "file": "f.csv", "column": "x"}
    said = cli("solve", cli.study(market={**MARKET, "types": types}), **limited).stderr
    assert said.startswith("contractlab: out of memory; ")
    study = cli.study(algorithm=[{"kind": "tlvo", "grid": 4096}], horizons=[1e6])
    said = cli("run", study, "-o", "out.h5", "--threads", 1, **limited).stderr
    assert "series 'tlvo', horizon 1e6, trajectory 0: out of memory; " in said
