"""Plain text for LaTeX, which sets every label under matplotlib's `text.usetex`."""
import re
import unicodedata

import matplotlib

_GREEK = dict(zip("αβγδεϵζηθϑικλμµνξπρσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ", """
    alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu xi
    pi rho sigma varsigma tau upsilon varphi phi chi psi omega
    Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega""".split(), strict=True))
_SYMBOLS = {"∈": "in", "≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "∞": "infty", "√": "surd",
            "×": "times", "±": "pm", "·": "cdot", "→": "to", "†": "dagger", "\\": "backslash"}
_IN_TEX = ({letter: rf"$\{name}$" for letter, name in (_GREEK | _SYMBOLS).items()}
           | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo"))  # TeX has no other form of these
           | {letter: "\\" + letter for letter in "#$%&_"}
           | {letter: f"${letter}$" for letter in "<>|"}
           | {"{": r"$\lbrace$", "}": r"$\rbrace$", "~": r"\textasciitilde{}",
              "^": r"\textasciicircum{}", '"': r"\textquotedblright{}", "…": r"\ldots{}",
              "\N{NO-BREAK SPACE}": "~"})
_KNOWN = "\n–—−‘’“”£€¥°²³½ßæÆœŒøØłŁ"  # to LaTeX with no package, beside ASCII and its accents
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"


def _letter(letter: str) -> str:
    if letter in _IN_TEX:
        return _IN_TEX[letter]
    base, *accents = list(unicodedata.normalize("NFD", letter))
    is_latin = base.isascii() and "".join(accents) in _ACCENTS and ord(letter) < 0x180
    if is_latin or letter in _KNOWN or matplotlib.rcParams["text.latex.preamble"]:
        return letter
    return _letter(base) if accents else f"[U+{ord(letter):04X}]"


def as_tex(text: str) -> str:
    """A letter that LaTeX lacks shows as its number, unless a preamble may have provided it."""
    return "".join(map(_letter, unicodedata.normalize("NFC", text)))


def about_as_wide(tex: str) -> str:
    """Plain text, to measure in place of what `as_tex` gave."""
    return re.sub(r"\$\\[a-zA-Z]+\$|\\[a-z]+\{\}|\$.\$|\\.", "w", tex)
