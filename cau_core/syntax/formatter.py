"""Lays out a file anew. Only the space between tokens changes, so meaning and notation stay."""

from collections import Counter
from collections.abc import Iterator

from . import layout, tree
from .items import Item, Outline
from .layout import CLOSE, FILL, HARD, HUG, LINE, OPEN, OUTER_LINE, Piece
from .lines import code_span, newline_of
from .parser import LINE_END, Parsed
from .tokens import Token, tokenise

_NARROWEST = 20
_NO_SPACE_AFTER = ("LAMBDA", "BANG", "LPAREN", "LBRACKET")
_NO_SPACE_BEFORE = ("COMMA", "SEMICOLON", "RPAREN", "RBRACKET")


def format_outline(outline: Outline, width: int = layout.DEFAULT_WIDTH) -> str:
    """A broken item stays as it is."""
    lines, newline = outline.lines, newline_of(outline.lines)
    # Moving the others to the margin would make an indented broken item continue one of them.
    keeps_indents = any(item.parsed.error and item.column for item in outline.items)
    out: list[str] = []

    def between(start: int, stop: int) -> None:
        for line in lines[start:stop]:
            if (comment := line[code_span(line)[0] :].rstrip()) or (out and out[-1]):
                out.append(comment)

    done = 0
    for item in outline.items:
        between(done, item.line)
        done = item.line + item.height
        indent = lines[item.line][: item.column] if keeps_indents else ""
        rest = lines[done - 1][item.place(len(item.parsed.text)).column :].rstrip()
        out.append(indent + _item(item, max(width, _NARROWEST), newline + indent) + rest)
    between(done, len(lines))
    if out and not out[-1]:
        out.pop()
    return "".join(line + newline for line in out)


def _item(item: Item, width: int, newline: str) -> str:
    if item.parsed.error is not None:
        return item.parsed.text
    if item.parsed.kind == "directive":
        return " ".join(item.parsed.text.split())
    return layout.lay_out([OPEN, *_Plan(item.parsed).pieces(), CLOSE], width, newline)


def _before(body: tree.Syntax) -> Piece:
    """The break between a head, such as `f =` or `\\x.`, and its body."""
    while isinstance(body, tree.Bang) and body.history is None:
        body = body.body
    if isinstance(body, tree.Let):
        return LINE
    return HUG if isinstance(body, tree.Lambda | tree.Inspect) else FILL


class _Plan:
    """Where groups open and close, and what goes before a token, by offset."""

    def __init__(self, parsed: Parsed) -> None:
        self._text = parsed.text
        self._tokens = tokenise(parsed.text, comments=True)
        code = [token for token in self._tokens if token.type != "COMMENT"]
        self._starting = {token.start: position for position, token in enumerate(code)}
        self._code = code
        self._opens: Counter[int] = Counter()
        self._closes: Counter[int] = Counter()
        self._gaps: dict[int, Piece] = {}
        if parsed.kind == "definition":
            self._gaps[parsed.terms[0].start] = _before(parsed.terms[0])
        elif parsed.kind == "assertion":
            self._gaps[code[self._starting[parsed.terms[1].start] - 1].start] = LINE
        self._inner: set[tree.Syntax] = set()  # part of a group that has begun further out
        self._bracketed: set[tree.Syntax] = set()
        for node in tree.walk(*parsed.terms):
            self._plan(node)

    def _group(self, start: int, end: int) -> None:
        self._opens[start] += 1
        self._closes[end] += 1

    def _plan(self, node: tree.Syntax) -> None:
        gaps = self._gaps
        if isinstance(node, tree.Group):
            self._bracketed.add(node.body)
        elif node.children and node not in self._inner:
            self._group(node.start, node.end)
        if isinstance(node, tree.Apply):
            is_block = isinstance(tree.ungrouped(node.argument), tree.Lambda | tree.Inspect)
            gaps[node.argument.start] = HUG if is_block and node not in self._inner else FILL
            if isinstance(node.function, tree.Apply):
                self._inner.add(node.function)
        elif isinstance(node, tree.Lambda):
            if tree.is_subterm(node.body) or isinstance(node.body, tree.Group):
                gaps[node.body.start] = _before(node.body)
            else:
                self._inner.add(node.body)
        elif isinstance(node, tree.Let):
            self._plan_let(node)
        elif isinstance(node, tree.Bang | tree.Local) and node.history is not None:
            self._plan_history(node.history)
            gaps[node.body.start] = FILL
        elif isinstance(node, tree.Inspect):
            for labels, body in node.branches:
                self._group(labels[0].start, body.end)
                gaps[labels[0].start], gaps[body.start] = LINE, _before(body)
                for label in labels:
                    if label.name == "beta!":
                        gaps[label.end - 1] = ""
                        gaps[self._code[self._starting[label.end - 1] + 1].start] = " "
            gaps[node.end - 1] = OUTER_LINE

    def _plan_let(self, node: tree.Let) -> None:
        self._group(node.binder.start, node.bound.end)
        self._gaps[node.bound.start] = _before(node.bound)
        is_indented = node in self._bracketed
        if isinstance(node.body, tree.Let):
            self._inner.add(node.body)
            if is_indented:
                self._bracketed.add(node.body)
            is_indented |= node.body.is_tail
        self._gaps[node.body.start] = LINE if is_indented else OUTER_LINE

    def _plan_history(self, history: tree.WrittenTrail) -> None:
        opened = []
        for position in range(self._starting[history.start], self._starting[history.end - 1] + 1):
            kind, _, start, end = self._code[position]
            if start > history.start:
                is_listed = self._code[position - 1].type in ("COMMA", "SEMICOLON")
                self._gaps[start] = FILL if is_listed else ""
            if kind in ("LPAREN", "LBRACKET"):
                opened.append(start)
            elif kind in ("RPAREN", "RBRACKET"):
                self._group(opened.pop(), end)

    def _gap(self, previous: Token, token: Token) -> Piece:
        touches = previous.type in _NO_SPACE_AFTER or token.type in _NO_SPACE_BEFORE
        return self._gaps.get(token.start, "" if touches or token.text == "." else " ")

    def pieces(self) -> Iterator[Piece]:
        previous, comments = None, []
        for token in self._tokens:
            if token.type == "COMMENT":
                comments.append(token)
                continue
            if previous is not None:
                gap = self._gap(previous, token)
                forced = layout.OUTER_HARD if gap == OUTER_LINE else HARD
                for comment in comments:
                    if LINE_END.search(self._text, previous.end, comment.start):
                        yield HARD if token.type == "RBRACE" else forced
                        yield layout.Aside(comment.text.rstrip())
                    else:
                        yield layout.Aside(" " + comment.text.rstrip())
                yield forced if comments else gap
            yield from [OPEN] * self._opens[token.start]
            yield token.text
            yield from [CLOSE] * self._closes[token.end]
            previous, comments = token, []
