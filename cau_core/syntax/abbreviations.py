"""What to type for the symbols and the Greek letters that a keyboard lacks."""

import unicodedata

_SIGNS = {
    "λ": ("lambda", "fun"),
    "→": ("to", "rightarrow"),
    "⇒": ("Rightarrow",),
    "▷": ("triangleright", "rhd"),
}


def _greek() -> dict[str, str]:
    letters: dict[str, str] = {}
    for letter in "αβγδεζηθικμνξοπρστυφχψω":
        name = unicodedata.name(letter).split()[-1].lower()
        letters |= {name: letter, name.capitalize(): letter.upper()}
    return letters | {"Lambda": "Λ", "vartheta": "ϑ", "varphi": "φ", "varepsilon": "ε"}


# Each is written with a backslash before it. The first for a symbol is the one to recommend.
ABBREVIATIONS = (
    {name: sign for sign, names in _SIGNS.items() for name in names}
    | _greek()
    | {f"_{digit}": chr(ord("₀") + digit) for digit in range(10)}
)
NAME_OF = {symbol: name for name, symbol in reversed(ABBREVIATIONS.items())}
