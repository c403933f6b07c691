"""Other ways to begin a definition or an assertion."""

from collections.abc import Iterator

from ..problems import Edit, quote
from ..tokens import Token
from .draft import Correction, Passage, insertion, partners, put

_KEYWORDS = frozenset(("let", "letrec", "rec", "def", "define", "Definition"))
_MAYBE_KEYWORDS = frozenset(("const", "fun", "fn", "function", "val", "var"))
_VALUES = frozenset(("true", "false", "nil", "zero"))
_DEFINE, ASSERT = "Make it a definition", "Make it an assertion"
_NO_REC = "A `let` cannot call itself. For recursion, write `let f = fix (\\f. …) in …`."
_WITH_FIX = "Make it recursive with `fix`"
_LONGEST_HEAD = 60  # tokens


def starts_a_definition(passage: Passage, position: int) -> bool:
    return passage.at(position).text != "where" and _equals_sign(passage, position) is not None


def _equals_sign(passage: Passage, start: int) -> int | None:
    """The `=` after a name and its parameters, if all are on one line."""
    if passage.at(start).type not in ("NAME", "LET"):
        return None
    for position in range(start + 1, min(start + _LONGEST_HEAD, len(passage.tokens))):
        kind = passage.tokens[position].type
        if kind == "EQUALS":
            return position
        is_bracket = (kind == "LPAREN" and passage.at(position + 2).type == "RPAREN") or (
            kind == "RPAREN" and passage.at(position - 2).type == "LPAREN"
        )
        if (kind != "NAME" and not is_bracket) or (start and passage.starts_a_line(position)):
            break
    return None


def keywords(passage: Passage) -> Iterator[Correction]:
    """`def f = …`, a `let` without `in`, and Scheme's `(define f …)`."""
    first, second = passage.at(0), passage.at(1)
    if first.type == "LPAREN" and second.text == "define" and not passage.is_defined("define"):
        yield from _scheme(passage)
        return
    if first.text in ("def", "define") and second.type == "NAME" and _lacks_equals(passage):
        edits = (passage.replace(first, "", blanks="after"), insertion(second.end, " ="))
        yield _keyword_correction(first, second, edits)
        return
    if first.type == "LET" and 0 in partners(passage.tokens):
        return
    name = 0
    while name < 2 and _is_keyword(passage, name):
        name += 1
    is_numeral = (passage.at(name).type, passage.at(name + 1).type) == ("NUMERAL", "EQUALS")
    if name and (is_numeral or _equals_sign(passage, name) is not None):
        removals = (passage.replace(word, "", blanks="after") for word in passage.tokens[:name])
        correction = _keyword_correction(first, passage.tokens[name], tuple(removals))
        yield correction._replace(is_guess=passage.starts_a_line(name))


def _lacks_equals(passage: Passage) -> bool:
    is_term = passage.at(2).type in ("NAME", "NUMERAL", "LAMBDA", "LPAREN")
    return is_term and not passage.is_defined(passage.at(0).text) and not _equals_sign(passage, 0)


def _is_keyword(passage: Passage, position: int) -> bool:
    word, name = passage.at(position).text, passage.at(position + 1)
    if name.type not in ("NAME", "NUMERAL") or word not in _KEYWORDS | _MAYBE_KEYWORDS:
        return False
    if word in _KEYWORDS:
        return True
    # `const x y = x` and `fun x = x` define `const` and `fun`.
    is_used = any(token.text == name.text for token in passage.tokens[position + 2 :])
    if passage.at(position + 2).type == "EQUALS":
        return not (is_used and len(name.text) == 1)
    return word != "const"


def _keyword_correction(keyword: Token, name: Token, edits: tuple[Edit, ...]) -> Correction:
    message = f"A definition needs no `{keyword.text}`. Write {quote(f'{name.text} = …')}."
    if keyword.type == "LET":
        message = f"This `let` has no `in`. To define {quote(name.text)}, leave `let` out."
    return Correction(message, _DEFINE, keyword.start, keyword.end, edits)


def _scheme(passage: Passage) -> Iterator[Correction]:
    tokens, partner = passage.tokens, partners(passage.tokens)
    if partner.get(0) != len(tokens) - 1:
        return
    edits = [passage.replace(token, "", blanks="after") for token in tokens[:2]]
    name = passage.at(2)
    if name.type == "LPAREN" and 2 in partner:
        edits += [put(name, ""), put(tokens[partner[2]], " =")]
        name = tokens[3]
    else:
        edits.append(insertion(name.end, " ="))
    if name.type in ("NAME", "NUMERAL"):
        yield _keyword_correction(tokens[1], name, (*edits, put(tokens[-1], "")))


def signature(passage: Passage) -> Iterator[Correction]:
    """Haskell's `f :: a -> a`."""
    name, first, second = map(passage.at, range(3))
    is_one_line = "\n" not in passage.text and "\r" not in passage.text
    if name.type == "NAME" and first.text == second.text == ":" and is_one_line:
        message = "A definition has no type signature here. Make this line a comment."
        edits = (insertion(name.start, "-- "),)
        yield Correction(message, "Make it a comment", first.start, second.end, edits)


def parameters(passage: Passage) -> Iterator[Correction]:
    """`f x y = …`, as an item or in a `let`."""
    tokens = passage.tokens
    for start, name in enumerate(tokens):
        if name.type != "NAME" or (start and tokens[start - 1].type not in ("LET", "SEMICOLON")):
            continue
        equals = _equals_sign(passage, start)
        if equals is None or equals == start + 1:
            continue
        written = tokens[start + 1 : equals]
        names = [token.text for token in written if token.type == "NAME"]
        if not start and not _are_parameters(passage, names, equals):
            continue
        lambda_ = f"{passage.lambda_sign}{' '.join(names)}."
        example = quote(f"{name.text} = {lambda_} …", 60)
        message = f"A definition takes its parameters as a lambda: {example}."
        edits = [passage.replace(token, "", blanks="before") for token in written]
        edits.append(passage.replace(tokens[equals], f" = {lambda_}", blanks="before"))
        title = "Write the parameters as a lambda"
        yield Correction(message, title, written[0].start, written[-1].end, tuple(edits))


def _are_parameters(passage: Passage, names: list[str], equals: int) -> bool:
    """`not true = false`, `K I = F` and `I I = I` are equations."""
    body = {token.text for token in passage.tokens[equals:]}

    def is_value(name: str) -> bool:
        if name[0].isupper():
            return name not in body or passage.is_defined(name)
        return name in _VALUES or (len(name) > 1 and name not in body and passage.is_defined(name))

    is_repeated = any(name != "_" and names.count(name) > 1 for name in names)
    return bool(names) and not is_repeated and not any(map(is_value, names))


def letrec(passage: Passage) -> Iterator[Correction]:
    if any(token.type == "IN" for token in passage.tokens) and not passage.is_defined("letrec"):
        for position, token in enumerate(passage.tokens):
            if token.text == "letrec" and _equals_sign(passage, position + 1):
                yield Correction(
                    _NO_REC, _WITH_FIX, token.start, token.end, (put(token, "let rec"),)
                )


def local_recursion(passage: Passage) -> Iterator[Correction]:
    """`let rec f x = … in`."""
    tokens = passage.tokens
    for let, end in partners(tokens).items():
        if tokens[let].type != "LET" or tokens[let + 1].text != "rec":
            continue
        if (equals := _equals_sign(passage, let + 2)) and equals + 1 < end:
            names = " ".join(t.text for t in tokens[let + 2 : equals] if t.type == "NAME")
            edits = [passage.replace(tokens[let + 1], "", blanks="after")]
            edits += (passage.replace(t, "", blanks="before") for t in tokens[let + 3 : equals])
            edits.append(put(tokens[equals], f"= fix ({passage.lambda_sign}{names}."))
            edits.append(insertion(tokens[end - 1].end, ")"))
            yield Correction(_NO_REC, _WITH_FIX, *tokens[let + 1][2:], tuple(edits))


def equations(passage: Passage) -> Iterator[Correction]:
    tokens = passage.tokens
    first = passage.at(0)
    signs = _outer_signs(passage)
    if len(signs) != 1 or not 0 < signs[0] < len(tokens) - 1 or first.type == "IMPORT":
        return
    sign, is_alone = tokens[signs[0]], signs[0] == 1
    where, is_same = (sign.start, sign.end), sign.type == "SAME"
    as_assertion = (insertion(first.start, "assert "), put(sign, "=="))
    if first.type == "ASSERT":
        if not is_same:
            yield Correction(
                "An assertion compares with `==`.", "Use `==`", *where, as_assertion[1:]
            )
    elif is_same and is_alone and first.type == "NAME" and not passage.is_defined(first.text):
        yield Correction(
            "A definition is written with one `=`.", _DEFINE, *where, (put(sign, "="),)
        )
    elif is_same:
        yield Correction(
            "`==` belongs in an assertion: `assert M == N`.", ASSERT, *where, as_assertion
        )
    elif is_alone and first.type == "NUMERAL":
        example = quote(f"assert {first.text} == …")
        message = (
            f"Numerals are built in, and cannot be defined. To check this one, write {example}."
        )
        yield Correction(message, ASSERT, first.start, first.end, as_assertion)
    elif not is_alone and first.type != "LET":
        message = "Only a name can be defined. To check an equation, write `assert M == N`."
        yield Correction(message, ASSERT, *where, as_assertion, is_guess=True)


def is_equation(passage: Passage) -> bool:
    signs = (passage.tokens[sign].type for sign in _outer_signs(passage))
    return passage.at(0).type != "ASSERT" and "EQUALS" in signs


def _outer_signs(passage: Passage) -> list[int]:
    """The `=` and `==` that are in no bracket and no `let`."""
    found, position, partner = [], 0, partners(passage.tokens)
    while position < len(passage.tokens):
        if passage.tokens[position].type in ("EQUALS", "SAME"):
            found.append(position)
        position = partner.get(position, position) + 1
    return found
