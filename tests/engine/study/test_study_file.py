"""Studies as people write them, right and wrong."""
import pytest

from harness import series_bytes

CLEAN = """\
trajectories = 20
horizons = [1000, 1000000]

[market]
offers = 3
buyer = { kind = "data-plan", a = 3, b = 1 }
types = { kind = "beta", alpha = 2, beta = 5 }

[[algorithm]]
kind = "tlfo"
"""
BUYER = '{ kind = "data-plan", a = 3, b = 1 }'
TYPES = '{ kind = "beta", alpha = 2, beta = 5 }'


def formula(boundary, constant=1, exponent=1):
    return (f'{{ kind = "formula", boundary = "{boundary}", holder_constant = {constant}, '
            f'holder_exponent = {exponent} }}')


def nested_mixture(depth):
    inner = '{ kind = "uniform", weight = 1 }'
    for _ in range(depth):
        inner = f'{{ kind = "mixture", weight = 1, parts = [{inner}] }}'
    return inner


@pytest.mark.parametrize("old, new, line, words", [
    ("trajectories", "trajectorys", 1, ["trajectorys", "did you mean 'trajectories'"]),
    ("alpha", "alpah", 7, ["market.types.alpah", "did you mean 'alpha'"]),
    ('kind = "beta"', 'knid = "beta"', 7, ["knid", "did you mean 'kind'"]),
    ("data-plan", "dataplan", 6, ["market.buyer.kind", "did you mean 'data-plan'"]),
    ("tlfo", "tflo", 10, ["algorithm[1].kind", "did you mean 'tlfo'"]),
    ('"tlfo"', '"tlfo"\nseed = 3', 11, ["algorithm[1].seed", "above the first [table]"]),
    ("offers = 3", "offers = 3\nseed = 3", 6, ["market.seed", "above the first [table]"]),
    ("[market]\n", "", 4, ["offers", "belongs in the table `market`"]),
    ("a = 3", "a = -3", 6, ["market.buyer.a", "above 0"]),
    ("a = 3", "a = nan", 6, ["market.buyer.a", "finite"]),
    ("a = 3", 'a = "3"', 6, ["market.buyer.a", "must be a number"]),
    ("a = 3, ", "", 6, ["market.buyer.a", "missing"]),
    ("offers = 3", "offers = 2", 5, ["market.offers", "at least 3"]),
    ("offers = 3", "offers = 3.5", 5, ["market.offers", "whole number"]),
    ("offers = 3", "offers = 65", 5, ["market.offers", "64"]),
    ("offers = 3", "offers = = 3", 5, ["not valid TOML"]),
    ("alpha = 2", "alpha = 0.5", 9, ["f_max", "unbounded"]),
    ('"tlfo"', '"tlfo"\n[[algorithm]]\nkind = "tlfo"', 11, ["name", "two algorithms"]),
    ('"tlfo"', '"tlfo"\nname = "../up"', 11, ["name", "'/'"]),
    ('"tlfo"', '"tlfo"\nname = ".."', 11, ["name"]),
    ('"tlfo"', '"tlfo"\ngrid = 4097', 11, ["grid", "4096"]),
    ('"tlfo"', '"tlfo"\ngrid = { scale = 9, exponent = 0.5 }', 11, ["grid", "4096"]),
    ('"tlfo"', '"ucb"\ngrid = 400', 11, ["grid", "bundles"]),
    ("[[algorithm]]", "[algorithm]", 9, ["two brackets"]),
    ("= 20", "= 1e8", 1, ["trajectories", "10000000"]),
    ("= 20", "= 20\ncheckpoints = 4097", 2, ["checkpoints", "4096"]),
    ("[1000, ", "[9, ", 2, ["horizons[1]", "at least 10"]),
    ("1000000]", "2e15]", 2, ["horizons[2]", "at most"]),
    (TYPES, '{ kind = "histogram", weights = [0, 0] }', 7, ["weights"]),
    (TYPES, '{ kind = "samples", file = "none.csv", column = "x" }', 7, ["file", "none.csv"]),
    (TYPES, nested_mixture(9), 7, ["nested"]),
    ("trajectories", "a." * 100000 + "b", 1, ["nested"]),
    ("= 20", "= " + "[" * 100000, 1, ["nested"]),
    (BUYER, formula("x +* y"), 6, ["boundary", "not an expression"]),
    (BUYER, formula("y / x"), 6, ["boundary", "finite", "x = 0"]),
    (BUYER, formula("x + y"), 6, ["boundary", "[0, 1]", "y = "]),
    (BUYER, formula("1 - y"), 6, ["boundary", "ordered", "g("]),
    (BUYER, formula("sqrt((x + y) / 2)"), 6, ["holder_constant", "(x, y) = ("]),
    ('"tlfo"', '"tlfo"\n[sweep]\n"market.ofers" = [3]', 12, ["did you mean 'offers'"]),
    ('"tlfo"', '"tlfo"\n[sweep]\n"market.offers" = [3, 2]', 12, ["market.offers", "at least 3"]),
    ('"tlfo"', '"tlfo"\n[sweep]\n"market.offers" = [3, 3]', 12, ["repeats"]),
    ('"tlfo"', '"tlfo"\n[sweep]\nseed = [1, 2]', 12, ["sweep.seed", "market"]),
    ('"tlfo"', f'"tlfo"\n[sweep]\nmarket.buyer.a = {list(range(1, 102))}\n'
     f'market.buyer.b = {list(range(1, 101))}', 13, ["10000 series"]),
], ids=lambda value: str(value)[:30])
def test_a_mistake_is_named_before_any_work(cli, old, new, line, words):
    assert old in CLEAN
    (cli.folder / "bad.toml").write_text(CLEAN.replace(old, new))
    message = cli.refusal("run", "bad.toml", "-o", "out.h5")
    for word in [f"bad.toml:{line}:", *words]:
        assert word in message
    assert cli.files() == ["bad.toml"]


def test_a_study_over_a_megabyte_is_refused(cli):
    (cli.folder / "big.toml").write_text(CLEAN + "#" * 2 ** 20)
    assert "big.toml" in cli.refusal("run", "big.toml", "-o", "out.h5")


def test_a_bandit_cannot_be_made_to_leap(cli):
    study = cli.study(engine="leap", algorithm=[{"kind": "hoo"}])
    assert "cannot leap" in cli.refusal("run", study, "-o", "out.h5")


@pytest.mark.parametrize("saved", [
    CLEAN.encode("utf-8-sig"),
    CLEAN.encode("utf-16"),
    ("\ufeff" + CLEAN).encode("utf-16-be"),
    CLEAN.replace("\n", "\r\n").encode(),
    ("# caf\xe9\n" + CLEAN).encode("cp1252"),
    CLEAN.replace("1000000", "1e6").replace("= 20", "= 2e1").encode(),
    CLEAN.replace("1000000", "1_000_000").replace("a = 3", "a = 3.0").encode(),
    CLEAN.replace('"tlfo"', '"TLFO"').replace('"beta"', '"Beta"').encode(),
    CLEAN.replace("[1000, 1000000]", "{ from = 1e3, to = 1e6, per_decade = 0.333333333333333333 }")
    .replace("offers = 3", "offers = 3\ncost = { scale = 0 }").encode(),
], ids=range(9))
def test_other_spellings_give_the_same_result(cli, saved):
    for name, content in [("clean", CLEAN.encode()), ("saved", saved)]:
        (cli.folder / name).write_bytes(content)
        cli("run", name, "-o", f"{name}.h5")
    assert series_bytes(cli.folder / "saved.h5") == series_bytes(cli.folder / "clean.h5")


def test_a_sweep_makes_every_combination(cli):
    cli.run(algorithm=[{"kind": "tlvo"}, {"kind": "linear", "max_horizon": 1e4}],
            sweep={"market.buyer.a": [1, 2.5], "market.offers": [2, 4]})
    series = cli.report()["series"]
    assert [entry["name"] for entry in series[::2]] == [
        f"tlvo (buyer.a={a}, offers={m})" for a in [1, 2.5] for m in [2, 4]]
    assert series[-1]["sweep"] == {"market.buyer.a": 2.5, "market.offers": 4}
    assert [entry["horizons"] for entry in series[:2]] == [[1e3, 1e4, 1e5], [1e3, 1e4]]
    assert len({entry["optimum"] for entry in series}) == 4
