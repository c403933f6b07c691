"""Characters that come from PDFs, word processors and LaTeX."""

import re
import unicodedata
from collections.abc import Iterator

from ..problems import Edit, quote
from ..skimming import LAMBDA_GLYPHS
from ..tokens import NAME, NAME_PART
from .draft import Correction, Passage, Rule

_UNTOUCHED = r'--[^\r\n]*|"[^"\r\n]*"'
_BEFORE_A_BODY = r"(?=[^.()=\r\n]{1,80}(?:\.|->|→|↦|=>|·))"
_STYLED = "\U0001d400-\U0001d6a5\U0001d7ce-\U0001d7ff\u210e\ufb00-\ufb06\uff01-\uff5e"
_STYLED_WORD = re.compile(rf"{_UNTOUCHED}|(?P<word>[\w{_STYLED}]+)")
_HAS_STYLE = re.compile(f"[{_STYLED}]")
_IMPORT = re.compile(r"""\s*import\s+(?P<path>[“”„‘’'`<](?P<name>[^"\r\n]*?)[“”‘’'`>])\s*;?\s*$""")
_LATEX_LAMBDA = re.compile(rf"{_UNTOUCHED}|(?P<macro>\\lambda)(?:\s+|(?={{))(?={NAME}|{{)")
_LAMBDA_AS_NAME = re.compile(
    rf"{_UNTOUCHED}|(?P<name>(?<!\\)(?<!{NAME_PART})lambda(?!{NAME_PART}|[\w\s,]{{1,80}}[.:]))"
)
_PROMPT = re.compile(r"\s*(?P<prompt>(?:\w*>+|[•◦▪‣])[ \t]+)")
_CODE_SPAN = re.compile(r"\s*(?P<first>`+)[^`\s][^`]*(?P<last>`+)$")
_RAISED_DOT = re.compile(rf"{_UNTOUCHED}|[λ\\][\w\s,']{{1,80}}(?P<dot>[·•∙⋅])")
_IS_LATEX = re.compile(r"\\lambda\b|^\s*\$")


def _table(*rows: tuple[str, str, str]) -> Rule:
    """A rule of patterns, each with what replaces it and a message about the `{}` that it found."""
    pattern = re.compile("|".join([*(f"({row[0]})" for row in rows), _UNTOUCHED]))

    def rule(passage: Passage) -> Iterator[Correction]:
        for match in pattern.finditer(passage.text):
            if match.lastindex is not None:
                _, ours, message = rows[match.lastindex - 1]
                title = f"Write `{ours.strip()}`" if ours.strip() else "Remove it"
                found = match[0].strip() or match[0]
                shown = quote(found) if found.isprintable() else f"U+{ord(found[0]):04X}"
                end = match.start() + len(match[0].rstrip() or match[0])
                edit = Edit(*match.span(), ours)
                yield Correction(message.format(shown), title, match.start(), end, (edit,))

    return rule


_NOT_LAMBDA = "{} is not the lambda sign. Write `λ` or `\\`."
symbols = _table(
    (f"[{LAMBDA_GLYPHS[:5]}\uf06c]", "λ", _NOT_LAMBDA.replace("is not", "only looks like")),
    (rf"(?<![\w)])[ƛΛ^]{_BEFORE_A_BODY}", "λ", _NOT_LAMBDA),
    ("[\u200b-\u200f\u2060-\u2064\u00ad]+", "", "There is an invisible character here, {}."),
    ("[′’‘´]", "'", "A prime is written with the plain `'`, not {}."),
    ("″", "''", "A prime is written with the plain `'`, not {}."),
    (r"::=|:≡|[≡≜≔≝]|=def\b(?=\s+[\\λ(])", "=", "A definition is written with `=`, not {}."),
    ("[↦⟼]", "=>", "A function is written `\\x. body`, not with {}."),
    ("×", "*", "There is no operator {}. Write `times m n`."),
    ("[−–]", "-", "There is no operator {}. Write `minus m n`."),
    ("≤", "<=", "There is no operator {}. Write `leq m n`."),
)

_NO_LATEX = "{} is LaTeX, which is not read here."
_latex = _table(
    (r"\$+[ \t]*|\\\\[ \t]*$|&(?=\s*[=:\\])", "", _NO_LATEX),
    (r"\\(?:left|right|[bB]ig+[lr]?)(?=[()\[\]])", "", _NO_LATEX),
    (r"[ \t]?(?:\\[,;: ]|~|\\q?quad\b)[ \t]*", " ", _NO_LATEX),
    (r"\\(?:equiv|triangleq|coloneqq)\b", "=", _NO_LATEX),
    (r"[ \t]?\\(?:to|mapsto|rightarrow|cdot|ldotp)\b", ".", _NO_LATEX),
)  # fmt: skip
_LATEX_FONT = re.compile(
    rf"{_UNTOUCHED}|(?P<font>\\(?:math\w\w|text\w{{0,2}}|operatorname)|(?<=\\lambda))"
    r"\{(?P<word>[\w ']+)\}"
)


def latex(passage: Passage) -> Iterator[Correction]:
    if not _IS_LATEX.search(passage.text):
        return
    yield from _latex(passage)
    for match in _LATEX_FONT.finditer(passage.text):
        if word := match["word"]:
            edit = Edit(*match.span(), word if match["font"] else f" {word}")
            yield Correction(
                _NO_LATEX.format(quote(match[0])), f"Write `{word}`", *match.span(), (edit,)
            )


def latex_lambda(passage: Passage) -> Iterator[Correction]:
    text = passage.text
    if "\\lambda" not in text or any(match["name"] for match in _LAMBDA_AS_NAME.finditer(text)):
        return
    message = (
        "`\\lambda` is read as `\\` and a parameter named `lambda`. LaTeX's `\\lambda a. a` is "
        "`\\a. a` here. If an unused parameter is meant, call it `_`."
    )
    for match in _LATEX_LAMBDA.finditer(text):
        if match["macro"]:
            edit = Edit(*match.span(), "\\")
            yield Correction(message, "Write `\\`", *match.span("macro"), (edit,), "latex-lambda")


def styled_letters(passage: Passage) -> Iterator[Correction]:
    """Mathematical italics, ligatures and full-width forms, unless a definition has them."""
    if not _HAS_STYLE.search(passage.text):
        return
    for match in _STYLED_WORD.finditer(passage.text):
        word = match["word"] or ""
        if _HAS_STYLE.search(word) and not passage.is_defined(word):
            plain = _HAS_STYLE.sub(lambda styled: unicodedata.normalize("NFKC", styled[0]), word)
            message = f"{quote(word)} is in styled characters, which differ from {quote(plain)}."
            yield Correction(
                message, "Use plain characters", *match.span(), (Edit(*match.span(), plain),)
            )


def raised_dots(passage: Passage) -> Iterator[Correction]:
    for match in _RAISED_DOT.finditer(passage.text):
        if dot := match["dot"]:
            message = f"The parameters end with the plain `.`, not `{dot}`."
            yield Correction(
                message, "Write `.`", *match.span("dot"), (Edit(*match.span("dot"), "."),)
            )


def wrappings(passage: Passage) -> Iterator[Correction]:
    if match := _PROMPT.match(passage.text):
        start, end = match.span("prompt")
        message = f"{quote(match['prompt'])} is a prompt or a bullet. Leave it out."
        yield Correction(message, "Remove it", start, end, (Edit(start, end, ""),))
    elif match := _CODE_SPAN.match(passage.text):
        edits = (Edit(*match.span("first"), ""), Edit(*match.span("last"), ""))
        message = "These backquotes are Markdown's. Leave them out."
        yield Correction(message, "Remove the backquotes", *match.span("first"), edits)


def import_quotes(passage: Passage) -> Iterator[Correction]:
    if match := _IMPORT.match(passage.text):
        message = 'A path goes in plain double quotes: `import "file.cau"`.'
        edit = Edit(*match.span("path"), f'"{match["name"]}"')
        yield Correction(message, "Use plain double quotes", *match.span("path"), (edit,))
