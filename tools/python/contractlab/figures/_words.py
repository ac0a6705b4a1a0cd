"""Readable words for a study's keys, and users' text kept as text."""
import re
import textwrap
from typing import NamedTuple

import matplotlib
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ..results._series import Swept
from ._mathematics import MARKED, is_safe, marked

_MOST_LINES = 5
_LONGEST_NAME = 56
_FIRST_STAND_IN = 0xE100  # a letter for private use, which no printable text has


class _Term(NamedTuple):
    axis: str  # may hold mathematics
    phrase: str  # of a value; it stands beside users' text, and so holds none


_TERMS = {
    "offers": _Term("Offers $m$", "m = {}"),
    "buyer": _Term("Buyers", "{} buyers"),
    "buyer.kind": _Term("Buyers", "{} buyers"),
    "buyer.a": _Term("Buyers' loss $a$", "a = {}"),
    "buyer.b": _Term("Buyers' loss $b$", "b = {}"),
    "buyer.epsilon": _Term("Buyers' tolerance $ε$", "ε = {}"),
    "buyer.penalty": _Term("Penalty beyond the band", "penalty {}"),
    "buyer.bandwidth": _Term("Bandwidth", "{} bandwidth"),
    "buyer.boundary": _Term("Boundary", "boundary {}"),
    "buyer.holder_constant": _Term("Hölder constant $L$", "L = {}"),
    "buyer.holder_exponent": _Term("Hölder exponent $α$", "Hölder exponent {}"),
    "types": _Term("Distribution of types", "{} types"),
    "types.kind": _Term("Distribution of types", "{} types"),
    "types.alpha": _Term("Shape $α$ of the types", "α = {}"),
    "types.beta": _Term("Shape $β$ of the types", "β = {}"),
    "types.mean": _Term("Location $μ$ of the types", "μ = {}"),
    "types.sd": _Term("Spread $σ$ of the types", "σ = {}"),
    "types.low": _Term("Lowest type", "types from {}"),
    "types.high": _Term("Highest type", "types up to {}"),
    "types.bins": _Term("Bins of the types", "{} bins"),
    "types.concentration": _Term("Concentration of the types", "concentration {}"),
    "types.mu": _Term("Location $μ$ of the log types", "μ = {}"),
    "types.sigma": _Term("Spread $σ$ of the log types", "σ = {}"),
    "types.share": _Term("Demand curve", "demand {}"),
    "types.ties": _Term("Ties", "ties to the {}"),
    "buyer.payoff": _Term("Payoff", "payoff {}"),
    "buyer.revenue": _Term("Revenue of a sale", "revenue {}"),
    "max_price": _Term("Highest price", "prices up to {}"),
    "unit_cost": _Term("Unit cost", "unit cost {}"),
    "cost": _Term("Offer cost", "cost {}"),
    "cost.scale": _Term("Scale of the offer cost", "cost scale {}"),
    "cost.exponent": _Term("Exponent $γ$ of the offer cost", "γ = {}"),
    "f_max": _Term(r"Peak density $f_{\max}$", "peak density {}"),
    "grid": _Term("Grid $n$", "n = {}"),
    "grid.times": _Term("Grid multiplier", "grid × {}"),
    "exploration.times": _Term("Exploration multiplier", "exploration × {}"),
    "tuning": _Term("Tuning", "{} tuning"),
    "estimator": _Term("Estimator", "{} estimator"),
    "max_horizon": _Term("Longest horizon", "T ≤ {}"),
    "alpha": _Term("Epoch growth $α$", "α = {}"),
    "nu": _Term("Smoothness $ν$", "ν = {}"),
    "rho": _Term("Smoothness $ρ$", "ρ = {}"),
    "lowest": _Term("Smallest contract", "contracts from {}"),
    "restart": _Term("Buyers between restarts", "restart {}"),
    "changes": _Term("Changes", "changes {}"),
    "changes.count": _Term("Changes", "{} changes"),
    "batches": _Term("Batches", "{} batches"),
    "stock": _Term("Stock", "stock {}"),
    "features.dimension": _Term("Features $d$", "d = {}"),
} | {key: _Term(key.replace(".", " ").capitalize(), key.replace(".", " ") + " {}") for key in (
    "grid.scale", "grid.exponent", "exploration", "exploration.scale", "exploration.exponent",
    "exploration.offset", "pulls", "pulls.scale", "pulls.exponent", "confidence", "ridge",
    "restart.scale", "restart.exponent", "stock.scale", "stock.exponent", "features")}
BUILT_IN_MEASURES = {"share_of_best": "Share of the best revenue", "simple_regret": "Simple regret",
                     "most_offers": "Most contracts offered", "menu_changes": "Changes of menu"}
_SYMBOLS = {"alpha": "α", "beta": "β", "epsilon": "ε", "mean": "μ", "sd": "σ", "mu": "μ",
            "sigma": "σ"}
_RANGE = re.compile(r"(=)?\(between=(\[[^]]*\])(?:, log=(true|false))?\)")


def width_of(text: str, size: float | str | None = None) -> float:
    """In points, of the widest line; by default in a legend's type."""
    font = FontProperties(size=size or matplotlib.rcParams["legend.fontsize"])
    text = MARKED.sub(r"\1", text)
    plain = text.replace(r"\$", "$")
    plain = re.sub(r"\\[a-zA-Z]+", "w", plain)  # a command in a label's mathematics
    return max(float(text_to_path.get_text_width_height_descent(line, font, False)[0])
               for line in plain.split("\n"))


def shortened(name: str) -> str:
    """Long names often differ only at one end, so the middle goes."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[1 - half:]}"


def _with_stand_ins(text: str) -> tuple[str, dict[int, str]]:
    """Printable text, with one letter for each piece of marked mathematics; and those pieces."""
    plain, pieces = "", {}
    for place, piece in enumerate(MARKED.split(text)):
        if place % 2 and is_safe(piece):
            plain += chr(code := _FIRST_STAND_IN + place)
            pieces[code] = f"${piece}$"
        else:
            plain += "".join(each if each.isprintable() or each.isspace() else "?"
                             for each in piece)
    return plain, pieces


def literal(text: str, room: float = 190, size: float | str | None = None) -> str:
    """Text that matplotlib shows as it is, folded to fit so many points."""
    text, mathematics = _with_stand_ins(text)
    folded, letters = text, len(text)

    def shown(lines: str) -> str:
        # A backslash of the user's must not escape the sign that opens the mathematics.
        lines = re.sub(r"\\(?=[\ue100-\uf8ff])", r"\\ ", lines)
        return lines.replace("$", r"\$").translate(mathematics)

    while letters > 4 and room < (
            width := width_of(shown(folded) if mathematics else folded, size)):
        letters = max(4, min(letters - 1, int(letters * room / width) + 2))
        lines = textwrap.wrap(text, letters)
        if len(lines) > _MOST_LINES:  # the end tells series apart, and holds their numbers
            lines[_MOST_LINES - 1:] = ["…" + text[1 - letters:]]
        folded = "\n".join(lines)
    # A legend hides a label that starts with an underscore.
    return "\N{ZERO WIDTH SPACE}" * folded.startswith("_") + shown(folded)


def unbroken(phrase: str) -> str:
    return phrase.replace(" ", "\N{NO-BREAK SPACE}")


def _in_words(key: str) -> str:
    """Such as "types part 2 weight". A key of a user's own kind has one spelling, the user's."""
    key = re.sub(r"^(buyer|types)\.with\.", "", key)  # a formula's number goes by its name
    return re.sub(r"\.(part|weight|edge)s(?:\.(\d+)|\[(\d+)\])(\.?)",
                  lambda found: f" {found[1]} {found[2] or found[3]}{' ' if found[4] else ''}", key)


def axis_label(key: str, is_posted: bool = False) -> str:
    if key not in _TERMS:
        return literal(_in_words(key), 150)
    return _TERMS[key].axis.replace("type", "valuation") if is_posted else _TERMS[key].axis


def measure_label(name: str) -> str:
    return BUILT_IN_MEASURES.get(name) or literal(name[0].upper() + name[1:].replace("_", " "), 140)


def _as_interval(found: re.Match[str]) -> str:
    equals, ends, log = found.groups()
    return unbroken((" ∈ " if equals else "") + ends + (" (log)" if log == "true" else ""))


def _with_symbol(found: re.Match[str]) -> str:
    before, key, equals = found.groups()
    return before + unbroken(_SYMBOLS.get(key, key) + (" = " if equals else ""))


def value_text(value: Swept) -> str:
    """A swept table such as beta(alpha=2, beta=5) gets the symbols of its keys."""
    if value.is_label:
        return marked(value.text)
    return re.sub(r"(\(|, )(\w+)(=|(?=\s∈))", _with_symbol, _RANGE.sub(_as_interval, value.text))


def phrase(key: str, value: Swept) -> str:
    if value.is_label:
        return value_text(value)
    text = value.text
    known = key in _TERMS and not (key in ("grid", "cost") and "(" in text)
    words = (_TERMS[key].phrase.format(value_text(value)) if known
             else f"{_in_words(key)} = {value_text(value)}")
    if _RANGE.fullmatch(text):
        words = words.replace(" = ", " ∈ ")
    return re.sub(" [=∈×≤] ", lambda found: unbroken(found[0]), words)


def listing(*phrases: str, between: str = ", ") -> str:
    return between.join(filter(None, phrases))


def scientific(number: float) -> str:
    """As mathematics, without the dollar signs."""
    digits, power = f"{number:.2e}".split("e")
    factor = "" if float(digits) == 1 else rf"{float(digits):g}{{\times}}"
    return f"{number:g}" if 0.01 <= number < 1e4 else f"{factor}10^{{{int(power)}}}"


def at_horizon(horizon: float) -> str:
    return f"$T = {scientific(horizon)}$"
