"""From Python 3.14 on, an annotation may name what only a type checker imports."""
import sys

import pytest

import contractlab

POLICY = """
def quarter(shop: Unknown, random: Unknown, price: float = 1) -> None:
    shop.post(price / 4, shop.horizon)
"""


@pytest.mark.parametrize("options", [{}, {"processes": 2}])
def test_a_policy_with_such_annotations_plays(options):
    scope = {}
    exec("from __future__ import annotations" * (sys.version_info < (3, 14)) + POLICY, scope)
    result = contractlab.run(
        {"horizons": [1600], "trajectories": 2, "algorithm": [{"kind": "quarter"}],
         "market": {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}},
        policies={"quarter": scope["quarter"]}, progress=False, **options)
    assert result["quarter"].mean[-1, -1] == pytest.approx(100)
