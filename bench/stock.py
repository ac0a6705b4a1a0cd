"""Times what a limited stock costs, on one thread."""
from typing import Any

from timing import POSTED_PRICE, median_seconds, runner

PRICE = POSTED_PRICE | {"types": {"kind": "beta", "alpha": 2, "beta": 5}}
PLANS = {"offers": 3, "buyer": {"kind": "data-plan", "a": 3, "b": 1},
         "types": {"kind": "beta", "alpha": {"between": [2, 4]}, "beta": 5}}
SELLERS: list[tuple[dict[str, Any], float, int]] = [
    ({"kind": "thompson"}, 1e9, 20), ({"kind": "ucb2"}, 1e12, 20), ({"kind": "commit"}, 1e12, 1000),
    ({"kind": "ucb", "grid": 10}, 1e5, 30), ({"kind": "kl-ucb", "grid": 10}, 1e5, 10),
    ({"kind": "tlvo"}, 1e7, 100), ({"kind": "tlfo"}, 1e7, 100)]


def with_stock(market: dict[str, Any], share: float) -> dict[str, Any]:
    return market | {"stock": {"scale": share, "exponent": 1}}


def main() -> None:
    print("A seller's time with a stock that lasts, over that with none (target: at most 1.2)")
    for seller, horizon, trajectories in SELLERS:
        # No leap can play a stock, so TLVO and TLFO are set beside their step engine.
        market, engine = (PLANS, "step") if seller["kind"].startswith("tl") else (PRICE, "auto")
        free, limited = median_seconds(
            runner(market, seller, horizon, trajectories, engine),
            runner(with_stock(market, 0.99), seller, horizon, trajectories))
        print(f"  {seller['kind']:10}{limited / free:5.2f}")

    seller = {"kind": "fixed", "menu": 0.5}
    none, free, limited = median_seconds(
        *(runner(market, seller, 1e9, 1000) for market in (PRICE, PLANS, with_stock(PLANS, 0.3))))
    print(f"The bound of an instance costs {(limited - none) / (free - none):.1f} instances with "
          "no stock (target: at most 30)")


if __name__ == "__main__":
    main()
