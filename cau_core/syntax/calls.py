"""The calls that are open at a place. It reads tokens, since the item is rarely whole."""

from typing import NamedTuple

from .tokens import Token, canonical, tokenise

_CLOSERS = {"RPAREN": "LPAREN", "RBRACKET": "LBRACKET", "RBRACE": "LBRACE"}
_SEPARATORS = ("EQUALS", "SAME", "IN", "SEMICOLON", "COMMA", "DERIVES")


class OpenCall(NamedTuple):
    """`name` is a function's, or a branch's label. `position` is that of the part being typed."""

    name: str
    position: int
    is_branch: bool = False


class _Spine:
    """An application so far. `opener` is the type of the token that began it."""

    def __init__(self, opener: str) -> None:
        self.opener = opener
        self.atoms: list[str | None] = []  # None unless it is a name
        self.is_binding = opener in ("LAMBDA", "LET")  # it reads names that are being bound
        self.label: str | None = None  # in an inspection, once its arrow has come
        self.parameters = 0  # of that branch


def open_calls(text: str, offset: int) -> list[OpenCall]:
    """Innermost first."""
    tokens = [token for token in tokenise(text, comments=True) if token.start < offset]
    is_in_a_word = bool(tokens) and tokens[-1].end >= offset
    if is_in_a_word and tokens[-1].type == "COMMENT":
        return []
    spines = [_Spine("")]
    for token in tokens:
        _read(token, spines)
    is_in_an_atom = is_in_a_word and tokens[-1].type in ("NAME", "NUMERAL", "RPAREN", "RBRACE")
    calls = []
    for spine in reversed(spines):
        is_inner = spine is spines[-1]
        position = len(spine.atoms) - 1 - (is_in_an_atom or not is_inner)
        if spine.opener != "LBRACKET" and position >= 0 and (head := spine.atoms[0]):
            calls += [OpenCall(head, position)] * (spine.opener != "LBRACE" or bool(spine.label))
        if spine.label is not None:
            is_naming = is_in_an_atom and spines[-1].is_binding
            calls.append(OpenCall(spine.label, spine.parameters - is_naming, is_branch=True))
    return calls


def _read(token: Token, spines: list[_Spine]) -> None:
    kind, spine = token.type, spines[-1]
    if kind in _CLOSERS:
        depth = next(
            (i for i in reversed(range(len(spines))) if spines[i].opener in _CLOSERS.values()), 0
        )
        if spines[depth].opener == _CLOSERS[kind]:
            del spines[depth:]
    elif spine.opener == "LBRACKET":
        pass
    elif spine.opener == "LBRACE" and spine.label is None:
        if kind == "ARROW":
            spine.label, spine.atoms = spine.atoms[-1] if spine.atoms else "_", []
        elif kind == "BANG":
            spine.atoms.append("beta!")
        elif kind in ("NAME", "LET"):
            spine.atoms.append(token.text.replace("β", "beta"))
    elif spine.is_binding:
        spine.is_binding = kind not in ("DOT", "EQUALS")
        if kind == "NAME" and spine.opener == "LAMBDA" and len(spines[-2].atoms) == 1:
            spines[-2].parameters += 1
    elif kind in (*_CLOSERS.values(), "LAMBDA", "LET"):
        spine.atoms += [None] * (kind != "LBRACKET")
        spines.append(_Spine(kind))
    elif kind in ("NAME", "NUMERAL"):
        spine.atoms.append(canonical(token.text) if kind == "NAME" else None)
    elif kind in _SEPARATORS:
        _separate(kind, spines)


def _separate(kind: str, spines: list[_Spine]) -> None:
    ends = ("LAMBDA", "IN") if kind in ("IN", "SEMICOLON") else ("LAMBDA", "IN", "LET")
    while kind != "DERIVES" and spines[-1].opener in ends:
        spines.pop()
    spine = spines[-1]
    spine.atoms = []
    if kind == "COMMA":
        spine.label, spine.parameters = None, 0
    elif spine.opener == "LET":
        spine.opener, spine.is_binding = "IN" if kind == "IN" else "LET", kind == "SEMICOLON"
