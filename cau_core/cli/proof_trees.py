"""Writes a derivation as an indented tree, or as LaTeX."""

from collections.abc import Iterator
from typing import NamedTuple

from cau_core.calculus.budget import unlimited
from cau_core.calculus.recursion import Recursive, drive
from cau_core.inference.derivations import MOST_JUDGEMENTS, TERM_LENGTH, Sequent
from cau_core.program.display import sketched
from cau_core.program.module import Entry
from cau_core.program.type_display import type_text
from cau_core.program.visible import notation_at
from cau_core.syntax.notation import ASCII, LATEX, Notation

from .terminal import paint

PREAMBLE = r"""\documentclass{article}
\usepackage[landscape,margin=2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\newcommand{\by}[3]{\dfrac{\begin{array}[b]{@{}c@{}}#2\end{array}}{#3}\,\textsc{\scriptsize #1}}
\newsavebox{\tree}
\newcommand{\derivation}[1]{\sbox{\tree}{$#1$}\par\medskip\noindent
  \ifdim\wd\tree>\linewidth\resizebox{\linewidth}{!}{\usebox{\tree}}\else\usebox{\tree}\fi\par}
\begin{document}"""
_WIDEST, _TALLEST = 150, 12  # in characters and in rows, of one tree on the page
_CUT = f"… (a derivation is cut at {MOST_JUDGEMENTS} judgements)"
_LATEX_PER_CHARACTER = 8


def _judgement(sequent: Sequent, entry: Entry, notation: Notation) -> str:
    is_latex = notation is LATEX
    assumed = [notation.cut] * sequent.has_more
    for name, written, evidence in sequent.assumed:
        stands_for = f" := {type_text(evidence, entry, notation)}" if evidence else ""
        assumed.append(f"{notation.name(name)}{stands_for} : {type_text(written, entry, notation)}")
    length = TERM_LENGTH * (_LATEX_PER_CHARACTER if is_latex else 1)
    term = sketched(sequent.term, entry, length, notation=notation).text
    context = (r",\ " if is_latex else ", ").join(assumed)
    turnstile = r"\vdash" if is_latex else "⊢"
    return f"{context} {turnstile} {term} : {type_text(sequent.type, entry, notation)}".lstrip()


def as_text(root: Sequent, entry: Entry) -> Iterator[str]:
    """The conclusion comes first, with its premises below it."""
    notation, pending = notation_at(entry), [(root, "", "")]
    while pending:
        sequent, branch, margin = pending.pop()
        rule = paint(f"({sequent.rule})", "dim")
        yield f"{paint(branch, 'dim')}{_judgement(sequent, entry, notation)}  {rule}"
        if sequent.premises is None:
            yield paint(f"{margin}└ {_CUT}", "dim")
        for position, premise in enumerate(reversed(sequent.premises or [])):
            pending.append(
                (premise, margin + "└├"[position > 0] + " ", margin + " │"[position > 0] + " ")
            )


class _Tree(NamedTuple):
    latex: str
    width: int
    height: int


def as_latex(root: Sequent, entry: Entry) -> Iterator[str]:
    """Premises for which a page has no room get names, and follow as trees of their own."""
    apart: list[str] = []

    def set_apart(tree: _Tree) -> _Tree:
        name = rf"\mathcal{{D}}_{{{len(apart) + 1}}}"
        apart.append(rf"{name} = {tree.latex}")
        return _Tree(name, 4, 1)

    def visit(sequent: Sequent) -> Recursive[_Tree]:
        above = [_Tree(r"\vdots", 1, 1)] * (sequent.premises is None)
        for premise in sequent.premises or ():
            tree = yield visit(premise)
            above.append(set_apart(tree) if tree.height >= _TALLEST else tree)
        while len(above) > 1 and sum(tree.width for tree in above) > _WIDEST:
            widest = max(above, key=lambda tree: tree.width)
            above[above.index(widest)] = set_apart(widest)
        premises = "\n\\qquad ".join(tree.latex for tree in above)
        width = max(len(_judgement(sequent, entry, ASCII)), sum(tree.width for tree in above))
        return _Tree(
            f"\\by{{{sequent.rule}}}{{{premises}}}\n{{{_judgement(sequent, entry, LATEX)}}}",
            width + len(sequent.rule),
            1 + max((tree.height for tree in above), default=0),
        )

    whole = drive(visit(root), unlimited())
    yield from (rf"\derivation{{{tree}}}" for tree in (whole.latex, *reversed(apart)))
