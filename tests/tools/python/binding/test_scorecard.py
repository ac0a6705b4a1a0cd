"""The standard suite, and a policy's scorecard on it."""
import dataclasses
import hashlib
import os
import subprocess
import sys

import h5py
import numpy as np
import pytest
import scipy.stats
from IPython.core.formatters import DisplayFormatter

import contractlab
from harness import PACKAGE_FOLDER, ROOT, from_toml, pooled, series_bytes

SUITE = ROOT / "examples/suite"
TRACKS = ["long", "short", "hard", "changing", "features", "stock"]
PRICES = ["price-smooth", "price-jagged"]
# Published scores depend on these files. Change one, and you must add a version.
DIGESTS = {1: "e420bf9ae348399d", 2: "0d06e668a0ac489b", 3: "90fdeb0d627b4f82"}


def fixed(shop, random, price=0.25):
    yield contractlab.Batch([price], shop.horizon)


def score(output=None, **options):
    return contractlab.scorecard({"fixed": fixed}, output, **{
        "families": PRICES, "trajectories": 6, "progress": False, **options})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("scores") / "new folder"


@pytest.fixture(scope="module")
def card(folder):
    return score(folder)


def test_the_suite_is_the_one_that_its_version_names(card):
    files = sorted([*SUITE.rglob("*.toml"), *SUITE.glob("*.csv")])
    digest = hashlib.sha256(b"".join(path.name.encode() + path.read_bytes() for path in files))
    assert digest.hexdigest()[:16] == DIGESTS[card.suite_version]


def test_a_fixed_price_scores_what_scipy_says(card):
    drawn = card.results["price-smooth"].markets[0].drawn
    prices = np.linspace(0, 1, 100001)[:, None]
    earned = prices * scipy.stats.beta.sf(prices, drawn["market.types.alpha"],
                                          drawn["market.types.beta"])
    loss = earned.max(axis=0) - earned[25000]
    row = card.to_pandas().set_index(["family", "seller"]).loc["price-smooth", "fixed"]
    assert row.exponent == pytest.approx(1)
    low, high = scipy.stats.t.interval(0.95, 5, loss.mean(), scipy.stats.sem(loss))
    for label in ["1e6", "1e9", "1e12"]:
        found = [row[f"regret_{label}{end}"] / float(label) for end in ["", "_low", "_high"]]
        assert found == pytest.approx([loss.mean(), low, high], abs=1e-8)
    assert (row.worst / 1e12, row.worst_instance) == (pytest.approx(loss.max()), loss.argmax())


def test_the_table_ranks_each_family_by_its_last_regret(card):
    assert card.entrants == ("fixed",)
    for family, rows in card.to_pandas().groupby("family"):
        assert list(rows["rank"]) == list(scipy.stats.rankdata(rows.regret_1e12))
    lines = str(card).splitlines()
    assert lines[0] == "contractlab suite 3, long track, 6 instances a family"
    assert max(map(len, lines)) <= 100
    assert [line for line in lines if line.startswith("price-")] == [
        f"{family}, 1 offer" for family in PRICES]
    assert sum(" fixed " in line and " 1.000 " in line for line in lines) == 2
    assert card._repr_html_().count("<td>fixed</td>") == 2


def test_the_figure_marks_each_score(card, folder):
    exponents, regrets = card.figure().axes
    scores = card.to_pandas()
    assert [label.get_text() for label in exponents.get_yticklabels()] == list(scores.seller)
    assert [line.get_xdata()[0] for line in exponents.lines] == list(scores.exponent)
    assert [line.get_xdata()[0] for line in regrets.lines] == list(
        scores[["regret_1e12", "worst"]].to_numpy().ravel())
    assert (folder / "scorecard.txt").read_text(encoding="utf-8") == f"{card}\n"
    assert (folder / "scorecard.pdf").read_bytes().startswith(b"%PDF")


def track_of(study):
    return "long" if study.parent == SUITE else study.parent.name


@pytest.mark.filterwarnings("ignore:.*maths library")
@pytest.mark.parametrize("study", sorted(SUITE.rglob("*.toml")), ids=lambda path: path.stem)
def test_the_shipped_scores_are_what_each_file_gives_when_played_again(cli, study):
    contractlab.scorecard(None, cli.folder, track=track_of(study), families=study.stem,
                          trajectories=2, progress=False)
    shipped = cli.folder / f"{study.stem}.h5"
    if track_of(study) == "hard":  # in the markets found, since a whole search takes minutes
        cli("run", shipped, "-o", "file.h5")
    else:
        cli("run", study, "-o", "file.h5", "--trajectories", 2)
    if not pooled(shipped):
        assert series_bytes(cli.folder / "file.h5") == series_bytes(shipped)
    # Another maths library moves the last digits, and now and then a draw.
    then, now = ([series.final_regret for series in contractlab.load(path)]
                 for path in (shipped, cli.folder / "file.h5"))
    assert np.mean(np.isclose(then, now, rtol=1e-4)) > 0.6


def test_the_shipped_worst_markets_are_those_that_a_search_finds():
    card = contractlab.scorecard(track="hard", families="plans-needle", trajectories=2,
                                 progress=False)
    study = from_toml((SUITE / "hard/plans-needle.toml").read_text())
    again = contractlab.worst(study | {"algorithm": [{"kind": "tlfo"}], "horizons": [1e6]},
                              candidates=48, trajectories=2, progress=False)
    found = card.results["plans-needle"]["tlfo"].found[0]["types"]
    assert [again["tlfo"].found[0]["types"][key] for key in ("at", "width")] == pytest.approx(
        [found["at"], found["width"]])


@pytest.mark.filterwarnings("ignore:.*maths library")
@pytest.mark.parametrize("track", TRACKS)
def test_a_card_plays_no_built_in_seller_and_has_them_all(track, capsys):
    card = contractlab.scorecard(track=track)
    notes = capsys.readouterr().err
    assert notes.count("nothing is left to run") == len(card.results) and "searching" not in notes
    for result in card.results.values():
        assert "adaptive" in result.series and len(result.series) > 3
    assert max(map(len, str(card).splitlines())) <= 110
    assert len(card.figure().axes[0].get_yticks()) == len(card.to_pandas())


def regrets(track):
    card = contractlab.scorecard(track=track, progress=False)
    return {family: {series.name: series.mean[-1, -1] for series in result}
            for family, result in card.results.items()}


@pytest.mark.filterwarnings("ignore:.*maths library")
def test_adaptive_keeps_up_with_the_seller_who_suits_each_track():
    for family, regret in regrets("long").items():
        assert regret["adaptive"] < 2 * min(regret["thompson"], regret["narrowing"]), family
    for family, regret in regrets("hard").items():
        assert regret["adaptive"] < 2 * regret["narrowing"], family
    for family, regret in regrets("changing").items():
        assert min(regret, key=regret.get) == "adaptive", family
    for result in contractlab.scorecard(track="short", progress=False).results.values():
        own, other = (result[name].measures["share_of_best"].mean[-1]
                      for name in ("adaptive", "thompson"))
        assert own > other - 0.01


def test_a_card_states_each_familys_offers():
    card = contractlab.scorecard(families=["two-plans", "plans-smooth"], trajectories=2,
                                 progress=False)
    assert {"two-plans, 2 offers", "plans-smooth, 3 offers"} <= set(str(card).splitlines())
    assert card.to_pandas().groupby("family").offers.max().to_dict() == {
        "two-plans": 2, "plans-smooth": 3}


def test_the_shipped_scores_are_a_few_megabytes():
    assert sum(path.stat().st_size for path in SUITE.glob("scores/*")) < 6e6


def test_the_short_track_ranks_by_the_share_of_the_best_revenue():
    card = score(track="short", families="exponential", quick=True, trajectories=None)
    rows = card.to_pandas().set_index("seller")
    assert list(rows["rank"]) == list(scipy.stats.rankdata(-rows.share_of_best))
    means = card.results["exponential"].markets[0].drawn["market.types.with.mean"]
    assert means.size == 10
    shares = 25 * np.exp(-25 / means) / (means / np.e)
    assert rows.share_of_best["fixed"] == pytest.approx(shares.mean())


def test_the_hard_track_searches_against_the_entrant():
    """The price 0.25 sells to all. So can the price 0.5, if at = 0.5 and width = 0.2."""
    card = score(track="hard", families="price-needle")
    mine, = (each for each in card.scores() if each["seller"] == "fixed")
    assert 0.25e12 >= mine["worst"] == mine["regret_1e12"] > 0.8 * 0.25e12
    assert mine["found"]["types"]["width"] > 0.15 and mine["rank"] == len(card.scores())


def test_another_maths_library_uses_the_scores_and_says_so(cli, other_maths):
    script = ("import contractlab; card = contractlab.scorecard(track='short', families='logit')\n"
              "print(card.results['logit']['thompson'].mean.tolist())")
    runs = [subprocess.run([sys.executable, "-Bc", script], capture_output=True, text=True,
                           env=os.environ | {"PYTHONPATH": str(PACKAGE_FOLDER)} | maths, check=True)
            for maths in ({}, other_maths)]
    assert runs[0].stdout == runs[1].stdout and "nothing is left to run" in runs[1].stderr
    assert any("rounds otherwise" in run.stderr for run in runs)


def test_another_maths_library_mixes_in_no_earlier_streams(tmp_path, other_maths):
    script = ("import contractlab, sys; contractlab.scorecard(None, sys.argv[1], track='short', "
              "families='logit', algorithms=[{'kind': 'commit', 'name': 'mine'}], trajectories=2)")

    def play():
        return subprocess.run([sys.executable, "-Bc", script, tmp_path], capture_output=True,
                              env=os.environ | {"PYTHONPATH": str(PACKAGE_FOLDER)} | other_maths)

    assert play().returncode == 0 and play().returncode == 0
    with h5py.File(tmp_path / "logit.h5", "r+") as file:
        file.attrs["stream_version"] = 2
    before = (tmp_path / "logit.h5").read_bytes()
    assert b"the stream version" in play().stderr
    assert (tmp_path / "logit.h5").read_bytes() == before


def test_a_folder_grows_and_drops_no_work_unasked(card, tmp_path):
    played = []

    def counted(shop, random, price=0.25):
        played.append(shop.horizon)
        yield from fixed(shop, random, price)

    def grow(**options):
        played.clear()
        return contractlab.scorecard({"fixed": counted}, tmp_path, families="price-smooth",
                                     progress=False, **options)

    grow(trajectories=4)
    grown = grow(trajectories=6)
    assert played.count(10**12) == 2 + 1  # the new ones, and one to check the old
    assert grown.scores() == [each for each in card.scores() if each["family"] == "price-smooth"]
    cheaper = {"trajectories": 6, "algorithms": [{"kind": "fixed", "price": 0.1}]}
    with pytest.raises(contractlab.InputError, match="force"):
        grow(**cheaper)
    grow(**cheaper, force=True)
    with h5py.File(tmp_path / "price-smooth.h5") as file:
        assert "price = 0.1" in file["series/fixed"].attrs["settings"]


def test_an_entrants_name_stays_text_and_it_may_have_no_regret(tmp_path):
    name = r"<b>$\oops$"
    card = score(tmp_path, families="price-smooth", trajectories=1,
                 algorithms=[{"kind": "clairvoyant", "name": name}])
    assert card.entrants == (name,) and f"  1     {name}" in str(card)
    assert "<b>" not in card._repr_html_()


@pytest.mark.parametrize("options, message", [
    ({"families": "prices"}, "families: must be one or more of items-humps, "),
    ({"track": "longer"}, "track: must be one of long, short, hard, changing, features, stock"),
    ({"track": "short"}, "in the track 'short'"),
    ({"families": []}, "families: must be one or more"),
    ({"algorithms": {"kind": "fixed"}}, "algorithms: must be a list of dicts"),
    ({"algorithms": [{"kind": "fixed", "prize": 1}]}, r"algorithm\[1\]\.prize"),
    ({"algorithms": [{"kind": "fixed", "max_horizon": 1e9}]}, "max_horizon"),
    ({"algorithms": [{"kind": "commit"}]}, "commit"),
    ({"output": SUITE / "VERSION"}, "VERSION: cannot make this folder")])
def test_mistakes_are_refused(options, message):
    with pytest.raises(contractlab.InputError, match=message):
        score(**options)


def too_many_offers(shop, random):
    yield contractlab.Batch(np.linspace(0.02, 1, 50), shop.horizon)


@pytest.mark.filterwarnings("ignore:.*offer")
def test_an_entrant_who_exceeds_the_offers_has_no_rank_and_takes_no_ones(card, tmp_path):
    crowded = contractlab.scorecard({"fixed": fixed, "many": too_many_offers}, tmp_path,
                                    families="price-smooth", trajectories=6, progress=False)
    assert crowded.results["price-smooth"]["many"].rank is None
    saved = (tmp_path / "scorecard.txt").read_text(encoding="utf-8")
    (tmp_path / "price-smooth.h5").unlink()
    *others, many = crowded.scores()
    assert (many["seller"], many["rank"], many["exceeds_offers"]) == ("many", None, True)
    assert others == [each for each in card.scores() if each["family"] == "price-smooth"]
    tlvo, = (each for each in others if each["exceeds_offers"])
    assert tlvo["seller"] == "tlvo" and tlvo["rank"] > 1
    assert [line.split()[1] for line in saved.splitlines() if "! " in line[2:8]] == ["tlvo", "many"]
    assert "has no rank" in saved and "<td>-!</td><td>many</td>" in crowded._repr_html_()
    frame = crowded.to_pandas()
    assert frame["rank"].isna().tolist() == (frame.seller == "many").tolist()
    marks = {text.get_position()[1]: text.get_text() for text in crowded.figure().axes[0].texts}
    assert marks == {others.index(tlvo): "!", len(others): "! no rank"}


def test_an_entrant_of_tlvos_kind_keeps_its_rank():
    card = score(families="price-smooth", trajectories=2,
                 algorithms=[{"kind": "tlvo", "name": "mine"}])
    mine, = (each for each in card.scores() if each["seller"] == "mine")
    assert mine["exceeds_offers"] and mine["rank"] is not None


def test_a_card_says_where_an_excess_is_not_known(card):
    result = card.results["price-smooth"]
    older = dataclasses.replace(result["fixed"], exceeds_offers=None)
    results = {"price-smooth": dataclasses.replace(result, series=result.series | {"fixed": older})}
    assert "market's offers: fixed." in str(dataclasses.replace(card, results=results))


def test_a_notebook_shows_the_figure_without_pyplot(card):
    shown, _ = DisplayFormatter().format(card.figure())
    assert shown["image/png"].startswith(b"\x89PNG")
