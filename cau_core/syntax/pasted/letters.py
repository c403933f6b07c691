"""Books write `λxy.xy` for `λx y. x y`."""

import re
from collections.abc import Iterator
from itertools import pairwise

from .. import tree
from ..parser import Parsed
from ..problems import Edit, quote
from .draft import Correction, Passage

_LETTER = re.compile(r"[^\W\d_₀-₉][\d₀-₉']*")
_AS_IN_BOOKS = re.compile(r"(?:[mn]{0,2}[fgh]{0,3}|[mn]{0,2}s|[pq])[xyz]{1,3}|p?ab|m?nf")
_SHORT_WORDS = re.compile(
    r".s|ad|am|an|at|be|by|cb|ch|cp|db|do|d[xyz]|el|eq|ev|ex|fn|fv|go|[gl][et]|hd|hi|i[dftx]|kv|lo"
    r"|me|my|n[efor]|o[knpr]|pc|pt|re|sp|st|t[lmoxy]|up|we|cdr|cfg|cmp|cnt|ctx|def|dst|fmt|fst|lhs"
    r"|lst|msg|nth|nxt|ptr|pwd|rhs|rst|snd|src|str|sym|tbl|tmp|txt"
)
_SPACED_ARGUMENT = re.compile(r"\s+(?!in\b)[\w(\\]")
_SPACED_FUNCTION = re.compile(r"[\w')]\s+\Z")
_TITLE = "Put spaces between the letters"
_MOST_LETTERS = 12


def letters_of(name: str) -> list[str]:
    """Its letters, each with its digits and primes; none if it holds anything else."""
    letters = _LETTER.findall(name) if len(name) <= 3 * _MOST_LETTERS else []
    return letters if "".join(letters) == name else []


def _is_word(name: str) -> bool:
    bare = "".join(letter[0] for letter in letters_of(name))
    if _SHORT_WORDS.fullmatch(bare):
        return True
    if len(bare) < 3:
        return False
    # A vowel makes a word, unless it is part of a run such as `abc`.
    in_runs = {c for pair in pairwise(bare) if abs(ord(pair[0]) - ord(pair[1])) == 1 for c in pair}
    return any(letter in "aeiou" and letter not in in_runs for letter in bare)


def _can_split(binder: tree.Binder) -> bool:
    letters = letters_of(binder.name) if binder.role == "parameter" else []
    return 1 < len(set(letters)) == len(letters) <= _MOST_LETTERS


def _stands_alone(binder: tree.Binder, text: str) -> bool:
    """Whether it is the only parameter after its sign."""
    before, after = text[max(binder.start - 2, 0) : binder.start], text[binder.end : binder.end + 3]
    return before.rstrip().endswith(("\\", "λ")) and after.lstrip().startswith((".", "->", "→"))


def _is_tight(binder: tree.Binder, text: str) -> bool:
    """Whether its lambda is written as books do, with no space after the dot."""
    return text.startswith(".", binder.end) and not text[binder.end + 1].isspace()


def _may_be_one_name(binder: tree.Binder, text: str) -> bool:
    if len(binder.name) == 2 and text[binder.start - 1] == "λ" and _is_tight(binder, text):
        return False
    return _is_word(binder.name) or not _stands_alone(binder, text)


def _is_set_apart(use: tree.Name, text: str) -> bool:
    """In `\\ab. ab f` and `\\ab. fst ab` the spaces show that `ab` is one name."""
    before = text[max(use.start - 40, 0) : use.start]
    return bool(_SPACED_ARGUMENT.match(text, use.end) or _SPACED_FUNCTION.search(before))


def _doubtful_binders(parsed: Parsed, has_joined: bool) -> Iterator[tree.Binder]:
    """The parameters that look like several, though the item may run with each as one."""
    text = parsed.text
    parameters = [binder for binder in parsed.scope.binders if binder.role == "parameter"]
    knows_spaces = not all(_stands_alone(binder, text) for binder in parameters)
    for binder in parameters:
        name = binder.name
        if not (name.isalpha() and name.islower() and _can_split(binder)) or _is_word(name):
            continue
        if not _stands_alone(binder, text) or any(_is_set_apart(use, text) for use in binder.uses):
            continue
        is_run = all(ord(a) + 1 == ord(b) for a, b in pairwise(name))
        is_usual, is_tight = is_run or _AS_IN_BOOKS.fullmatch(name), _is_tight(binder, text)
        if knows_spaces:
            is_doubtful = is_tight and (is_usual or has_joined)
        else:
            is_doubtful = is_usual or has_joined or (is_tight and len(name) == 2)
        if is_doubtful:
            yield binder


def joined_letters(passage: Passage, parsed: Parsed) -> Iterator[Correction]:
    text = parsed.text
    readings = dict(_readings(passage, parsed))
    evidence: dict[tree.Binder, set[str]] = {}
    for use, sources in readings.items():
        for binder in filter(None, sources):
            if _can_split(binder):
                evidence.setdefault(binder, set()).add(use.name)
    split: set[tree.Binder] = set()
    for use, sources in readings.items():
        joined = [binder for binder in sources if binder in evidence]
        is_guess = any(len(evidence[b]) < 2 and _may_be_one_name(b, text) for b in joined)
        if is_guess and len(sources) > 1:
            continue  # a misspelling, as in `\list. lst`
        is_from_a_book = all(b and (_is_tight(b, text) or "λ" in text) for b in sources)
        if not joined and len(use.name) > 2 and _is_word(use.name) and not is_from_a_book:
            continue  # `\a d. add a d`
        edits = [_spaced(use)]
        for binder in joined:
            edits += () if binder in split else _split(binder)
            split.add(binder)
        name = joined[0].name if joined else use.name
        message = f"{quote(use.name)} is not defined: {quote(name)} is one name. "
        message += f"Write {quote(' '.join(letters_of(name)))}."
        yield Correction(message, _TITLE, use.start, use.end, tuple(edits), is_guess=is_guess)
    for binder in _doubtful_binders(parsed, has_joined=bool(split)):
        if binder not in split:
            letters = letters_of(binder.name)
            message = (
                f"{quote(binder.name)} is one parameter. To have several, write "
                f"{quote(' '.join(letters))}. If one is meant, call it {quote('_'.join(letters))}."
            )
            edits = _split(binder)
            yield Correction(
                message, _TITLE, binder.start, binder.end, tuple(edits), "joined-letters"
            )


def _split(binder: tree.Binder) -> list[Edit]:
    return [_spaced(binder), *map(_spaced, binder.uses)]


def _spaced(name: tree.Name | tree.Binder) -> Edit:
    return Edit(name.start, name.end, " ".join(letters_of(name.name)))


def _readings(
    passage: Passage, parsed: Parsed
) -> Iterator[tuple[tree.Name, list[tree.Binder | None]]]:
    """Each undefined name whose letters all mean something, and their binders, if they have any."""
    sure: dict[str, list[tree.Binder]] = {}
    in_words: dict[str, list[tree.Binder]] = {}
    own = parsed.defines and parsed.defines.name
    pending: list[tree.Syntax | tuple[tree.Binder, bool]] = list(reversed(parsed.terms))
    while pending:
        node = pending.pop()
        if isinstance(node, tuple):
            binder, is_entered = node
            is_joined = _can_split(binder)
            table = in_words if is_joined and _is_word(binder.name) else sure
            for letter in letters_of(binder.name) if is_joined else [binder.name]:
                if is_entered:
                    table.setdefault(letter, []).append(binder)
                else:
                    table[letter].pop()
        elif isinstance(node, tree.Lambda | tree.Let):
            pending += [(node.binder, False), node.body, (node.binder, True), *node.children[:-1]]
        elif not isinstance(node, tree.Name):
            pending += reversed(node.children)
        elif node.binder is None and not passage.is_defined(node.name):
            sources: list[tree.Binder | None] = []
            letters = letters_of(node.name)
            for letter in letters:
                if sure.get(letter):
                    sources.append(sure[letter][-1])
                elif passage.is_defined(letter):
                    sources.append(None)
                elif in_words.get(letter):
                    sources.append(in_words[letter][-1])
            is_elsewhere = node.name == own or passage.meaning(node.name) == "later"
            if letters and len(sources) == len(letters) and (any(sources) or not is_elsewhere):
                yield node, sources
