"""The exponent that the manual gives for thompson in fixed markets."""
import pytest

BETAS = {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": {"between": [3, 8]}}


@pytest.mark.parametrize("buyer", [
    {"kind": "data-plan", "a": {"between": [1.5, 4]}, "b": 1},
    {"kind": "recommendation", "epsilon": {"between": [0.02, 0.15]}},
], ids=lambda buyer: buyer["kind"])
def test_a_beta_family_costs_little_more_than_the_root(cli, buyer):
    cli.run(trajectories=12, horizons=[1e6, 1e9, 1e12], checkpoints=1,
            market={"offers": 3, "buyer": buyer, "types": BETAS}, algorithm=[{"kind": "thompson"}])
    assert cli.report()["series"][0]["exponent"]["value"] == pytest.approx(0.525, abs=0.03)


def test_a_very_narrow_reach_is_learnt_too(cli):
    cli.run(trajectories=8, horizons=[1e13, 1e14, 1e15], checkpoints=1,
            algorithm=[{"kind": "thompson"}],
            market={"offers": 3, "buyer": {"kind": "recommendation", "epsilon": 1e-9},
                    "types": BETAS})
    series = cli.report()["series"][0]
    assert series["exponent"]["value"] < 0.7
    assert series["measures"]["share_of_best"]["mean"][-1] > 0.99
