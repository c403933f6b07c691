"""The ways to write a term: the file's ASCII, and the paper's notation in LaTeX."""

import unicodedata
from collections.abc import Callable, Mapping
from typing import NamedTuple


class Notation(NamedTuple):
    """A tuple holds the texts that go before, between and after a construct's parts."""

    name: Callable[[str], str] = str
    constructors: Mapping[str, str] = {}
    numeral: str = "{}"
    nameless_numeral: str = "#{}"
    space: str = ""
    comma: str = ","
    semicolon: str = ";"
    function: tuple[str, str, str] = ("\\", " ", ".")
    let: tuple[str, str, str, str] = ("let !", " = ", " in", "")
    nameless_let: tuple[str, str, str] = ("let(", ",", ")")
    history: tuple[str, str] = ("![", "] ")
    bang: str = "!"
    local: tuple[str, str] = ("[", "] |>")
    inspect: tuple[str, str, str, str] = ("inspect {", " | ", " =>", "}")
    mark: tuple[str, str] = ("«", "»")
    erase: tuple[str, str] = ("⌊", "⌋")
    extract: tuple[str, str] = ("⌈", "⌉")
    substitution: tuple[str, str, str, str] = ("⟨⟩", "↑", " ·", " ∘")
    box: tuple[str, str] = ("[[", "]] ")  # of a type
    arrow: str = " -> "
    cut: str = "…"
    empty: str = "ε"
    nodes: Mapping[str, str] = {}  # of the machine's stack


ASCII = Notation()
WITH_LAMBDA = Notation(function=("λ", " ", "."), box=("⟦", "⟧"), arrow=" → ")

_GREEK = dict(
    zip(
        "αβγδεζηθικμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩϑϕϵϱϖ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa mu nu xi pi rho varsigma "
        "sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi "
        "Psi Omega vartheta phi epsilon varrho varpi".split(),
        strict=True,
    )
)
_LOOKS_LATIN = dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True))
_PUNCTUATION = {"_": r"\_", "'": "{}'", "!": "{!}", "?": "{?}"}
_ACCENTS = {
    "\u0300": "grave", "\u0301": "acute", "\u0302": "hat", "\u0303": "tilde", "\u0304": "bar",
    "\u0306": "breve", "\u0307": "dot", "\u0308": "ddot", "\u030c": "check",
}  # fmt: skip


def latex_name(name: str) -> str:
    """A name for math mode in plain pdfLaTeX. A letter that it lacks appears as its code point."""
    parts: list[str] = []
    for character in unicodedata.normalize("NFD", name):
        character = _LOOKS_LATIN.get(character, character)
        if character in _ACCENTS and parts:
            parts[-1] = rf"\{_ACCENTS[character]}{{{parts[-1]}}}"
        elif character in _GREEK:
            parts.append(rf"{{\{_GREEK[character]}}}")
        elif "₀" <= character <= "₉":
            parts.append(f"{{}}_{unicodedata.digit(character)}")
        elif character in _PUNCTUATION:
            parts.append(_PUNCTUATION[character])
        elif character.isascii() and character.isalnum():
            parts.append(character)
        else:
            parts.append(rf"\mbox{{\tiny[U+{ord(character):04X}]}}")
    return parts[0] if len(parts) == 1 else rf"\mathit{{{''.join(parts)}}}"


LATEX = Notation(
    name=latex_name,
    constructors={
        **{name: rf"\mathbf{{{name}}}" for name in ("r", "t", "ti", "lam", "app", "let", "tb")},
        "beta": r"\boldsymbol{\beta}",
        "beta!": r"\boldsymbol{\beta}_{!}",
        "_": r"\_",
    },
    numeral=r"\overline{{{}}}",
    nameless_numeral=r"\overline{{{}}}",
    space=r"\;\allowbreak",
    comma=r",\allowbreak",
    semicolon=r";\allowbreak",
    function=(r"\lambda ", ",", "."),
    let=(r"\mathsf{let}(", " := ", r",\allowbreak", ")"),
    nameless_let=(r"\mathsf{let}(", r",\allowbreak", ")"),
    history=("{!}_{", r"}\,"),
    bang="{!}",
    local=("", r" \triangleright"),
    inspect=(r"\iota(\{", r"\mid ", r"\mapsto", r"\})"),
    mark=(r"\underline{", "}"),
    erase=(r"\lfloor ", r"\rfloor "),
    extract=(r"\lceil ", r"\rceil "),
    substitution=(r"\langle\rangle ", r"{\uparrow}", r" \cdot", r" \circ"),
    box=(r"[\![", r"]\!]\,"),
    arrow=r" \to ",
    cut=r" \ldots ",
    empty=r"\epsilon ",
    nodes={"!": "{!}", "ι": r"\iota ", "λ": r"\lambda "}
    | {word: rf"\mathsf{{{word}}}" for word in ("arg", "keep", "in")},
)
