"""What may be typed at a place in an item. It reads tokens, since the item is rarely whole."""

from typing import NamedTuple

from .tokens import Token, canonical, tokenise

_OPENERS = {"RPAREN": "(", "RBRACKET": "[", "RBRACE": "labels"}
_WORDS = ("NAME", "NUMERAL", "LET", "IN", "INSPECT", "IMPORT", "ASSERT")


class Expectation(NamedTuple):
    """`kind` is `term`, `trail`, `label`, or `nothing` in a comment or where a name is bound."""

    kind: str
    start: int  # of the word that is being typed
    variables: dict[str, str]  # the role of each, innermost last
    labels: set[str]  # that the inspection has already


class _Level:
    """An open construct. Its `state` says which part of it is being read."""

    def __init__(self, state: str) -> None:
        self.state = state
        self.variables: dict[str, str] = {}
        self.pending: dict[str, str] = {}
        self.labels: set[str] = set()


def expectation(text: str, offset: int) -> Expectation:
    tokens = tokenise(text, comments=True)
    current = next((t for t in tokens if t.start < offset <= t.end), None)
    start = current.start if current and current.type in _WORDS else offset
    if current and current.type in ("COMMENT", "NUMERAL", "STRING"):
        return Expectation("nothing", start, {}, set())
    reader = _Reader()
    for token in tokens:
        if token.start < start:
            reader.read(token)
    innermost = reader.levels[-1]
    kinds = {"[": "trail", "labels": "label", "parameters": "nothing", "binder": "nothing"}
    variables = {name: role for level in reader.levels for name, role in level.variables.items()}
    found = Expectation(kinds.get(innermost.state, "term"), start, variables, innermost.labels)
    for token in tokens:  # branches further on count too
        if found.kind == "label" and token.start >= offset:
            reader.read(token)
    return found


class _Reader:
    def __init__(self) -> None:
        self.levels = [_Level("item")]
        self._previous = Token("", "", 0, 0)

    def _back_to(self, *states: str) -> _Level:
        """Ends the lambdas and the lets that are open inside the nearest level in such a state."""
        while self.levels[-1].state not in states and self.levels[-1].state in ("body", "bound"):
            self.levels.pop()
        return self.levels[-1]

    def read(self, token: Token) -> None:
        kind, level, previous = token.type, self.levels[-1], self._previous
        if kind == "COMMENT":
            return
        self._previous, name = token, canonical(token.text)
        if level.state == "[" and kind != "RBRACKET":
            return
        if kind in _OPENERS:
            if self._back_to().state.replace("branch", "labels") == _OPENERS[kind]:
                self.levels.pop()
        elif level.state == "labels":
            if kind == "BANG":
                level.labels.add("beta!")
                if not level.pending:
                    level.labels.discard("beta")
            elif kind == "ARROW":
                level.state = "branch"
            elif kind in ("NAME", "LET"):
                name = name.replace("β", "beta")
                level.pending = {name: ""} if name in level.labels else {}
                level.labels.add(name)
        elif level.state == "parameters":
            if kind == "NAME":
                level.variables[name] = "parameter"
            elif kind == "DOT":
                level.state = "body"
        elif level.state == "binder":
            if kind == "NAME":
                level.pending = {name: "unpacked" if previous.type == "BANG" else "local"}
            level.state = {"EQUALS": "bound", "IN": "body"}.get(kind, "binder")
        else:
            self._read_in_term(kind)

    def _read_in_term(self, kind: str) -> None:
        opened = {"LPAREN": "(", "LBRACKET": "[", "LBRACE": "labels"}
        if state := (opened | {"LAMBDA": "parameters", "LET": "binder"}).get(kind):
            self.levels.append(_Level(state))
        elif kind in ("IN", "SEMICOLON") and (level := self._back_to("bound")).state == "bound":
            level.variables |= level.pending
            level.state = "body" if kind == "IN" else "binder"
        elif kind == "COMMA" and (level := self._back_to()).state == "branch":
            level.state = "labels"
        elif kind == "SAME":
            del self.levels[1:]
