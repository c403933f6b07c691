"""Other ways to write a function."""

from collections.abc import Iterator

from ..problems import Edit, quote
from ..skimming import LAMBDA_WORDS
from ..tokens import Token
from .draft import CLOSING, OPENING, Correction, Passage, insertion, put

_TITLE = "Write the function as `\\x. body`"
_NO_DOT = "A `.` stands between a function's parameters and its body: `\\x. body`."
_LONGEST_HEAD = 200  # tokens
_BEFORE_A_TERM = ("", "EQUALS", "SAME", "LPAREN", "DOT", "ARROW", "COMMA", "IN", "ASSERT")


def lambdas(passage: Passage) -> Iterator[Correction]:
    bound: set[str] = set()
    position = braces = 0
    # Beside a lambda, an arrow is more likely a step of a reduction than a function.
    has_arrows = not any(token.type == "LAMBDA" for token in passage.tokens)
    while position < len(passage.tokens):
        token = passage.tokens[position]
        braces += (token.type == "LBRACE") - (token.type == "RBRACE")
        is_word = token.text in LAMBDA_WORDS and token.text not in bound
        found = None
        if token.type == "LAMBDA" or (is_word and not passage.is_defined(token.text)):
            found = _Head(passage, position).read()
        elif has_arrows and not braces and passage.at(position - 1).type in _BEFORE_A_TERM:
            found = _arrow_function(passage, position)
        if found is None:
            if passage.at(position + 1).type == "EQUALS":
                bound.add(token.text)
            position += 1
        else:
            corrections, body = found
            yield from corrections
            bound.update(each.text for each in passage.tokens[position + 1 : body])
            position = body


class _Head:
    """A lambda from its sign to its body."""

    def __init__(self, passage: Passage, sign: int) -> None:
        self._passage = passage
        self._first = sign
        self._sign = passage.tokens[sign]
        self._is_word = self._sign.type != "LAMBDA"
        self._corrections: list[Correction] = []

    def read(self) -> tuple[list[Correction], int] | None:
        """Its corrections and the position of its body; None if it is no function after all."""
        passage, position = self._passage, self._first + 1
        names = since_sign = 0
        comma = None
        last_sign = self._first
        while position < self._first + _LONGEST_HEAD or not (self._is_word or self._corrections):
            token = passage.at(position)
            if token.type == "NAME":
                names, since_sign = names + 1, since_sign + 1
            elif token.type == "COMMA" and names:
                comma = position
            elif token.type == "LAMBDA" and not self._is_word and comma is None:
                self._second_sign(token, names, is_guess=since_sign > 1)
                last_sign, since_sign = position, 0
            elif token.type in ("LPAREN", "LBRACKET") and (close := self._list(position, names)):
                names, position = names + 1, close
                if not self._ends_parameters(close + 1) and not self._list(close + 1, names, False):
                    return self._lisp_body(close)
            elif token.text == ":" and names and (end := self._type_end(position)):
                self._leave_out_type(position, end)
                position = end - 1
            elif names and self._ends_parameters(position):
                return self._body_after(position)
            else:
                break
            position += 1
        if comma is not None and (not self._is_word or self._sign.text == "fun"):
            return self._body_after(comma)
        return None if self._is_word else self._without_dot(last_sign, position)

    def _ends_parameters(self, position: int) -> bool:
        token = self._passage.at(position)
        return token.type in ("DOT", "ARROW") or token.text == ":"

    def _add(self, message: str, token: Token, *edits: Edit, is_guess: bool = False) -> None:
        self._corrections.append(
            Correction(message, _TITLE, token.start, token.end, edits, None, is_guess)
        )

    def _second_sign(self, sign: Token, names: int, is_guess: bool) -> None:
        one = self._sign.text
        message = f"One `{one}` takes all the parameters, as in `{one}a b. body`."
        is_tight = names and not self._passage.text[sign.start - 1].isspace()
        edit = self._passage.replace(sign, " " if is_tight else "", blanks="after")
        self._add(message, sign, edit, is_guess=is_guess)

    def _list(self, start: int, names: int, should_correct: bool = True) -> int | None:
        """The closer of parameters in brackets, `(x y)` or `(x : A)`, if they are that."""
        passage, close = self._passage, start + 1
        if passage.at(start).type not in ("LPAREN", "LBRACKET"):
            return None
        while passage.at(close).type in ("NAME", "COMMA"):
            close += 1
        colon = close if passage.at(close).text == ":" else None
        if close == start + 1 or not (close := self._type_end(close) or close):
            return None
        if passage.at(close).type not in ("RPAREN", "RBRACKET"):
            return None
        if names and colon is None and not self._ends_parameters(close + 1):
            return None
        if should_correct:
            if colon is not None:
                self._leave_out_type(colon, close)
            message = "Parameters take no brackets: `\\x y. body`."
            opener, gap = passage.tokens[start], " " if names else ""
            self._add(message, opener, put(opener, gap), put(passage.tokens[close], ""))
        return close

    def _type_end(self, colon: int) -> int | None:
        """The token after a type, if this colon starts one. After Python's `lambda` it does not."""
        passage, depth = self._passage, 0
        if passage.at(colon).text != ":" or self._sign.text == "lambda":
            return None
        is_in_list = passage.at(colon - 2).type == "LPAREN" or self._is_word
        for position in range(colon + 1, colon + _LONGEST_HEAD):
            token = passage.at(position)
            depth += (token.type in OPENING) - (token.type in CLOSING)
            if token.text in (".", "=>", "⇒", ",") or (depth < 0 and is_in_list):
                return position
            if depth < 0 or token.type in ("", "LAMBDA", "EQUALS"):
                break
        return None

    def _leave_out_type(self, colon: int, stop: int) -> None:
        tokens = self._passage.tokens[colon:stop]
        edits = [self._passage.replace(token, "", blanks="before") for token in tokens]
        whole = Token("", "", tokens[0].start, tokens[-1].end)
        self._add("A parameter has no type here. Leave it out.", whole, *edits)

    def _lisp_body(self, close: int) -> tuple[list[Correction], int] | None:
        if self._is_word and (
            self._sign.text == "lam" or self._passage.at(self._first - 1).type != "LPAREN"
        ):
            return None
        closer = self._passage.tokens[close]
        dot = insertion(closer.end, ".")
        self._corrections[-1] = self._corrections[-1]._replace(
            edits=(*self._corrections[-1].edits, dot)
        )
        return self._finished(close + 1)

    def _body_after(self, position: int) -> tuple[list[Correction], int]:
        token = self._passage.tokens[position]
        dot = self._passage.replace(token, ".", blanks="before")
        if self._is_word:
            return self._finished(position + 1, dot)
        if token.type != "DOT":
            self._add(f"The parameters end with `.`, not {quote(token.text)}.", token, dot)
        return self._finished(position + 1)

    def _finished(self, body: int, *edits: Edit) -> tuple[list[Correction], int]:
        if self._is_word:
            passage, word = self._passage, self._sign
            message = f"A function is written `\\x. body` or `λx. body`, not with `{word.text}`."
            self._add(message, word, passage.replace(word, passage.lambda_sign, blanks="after"))
            self._corrections[-1] = self._corrections[-1]._replace(
                edits=(*self._corrections[-1].edits, *edits)
            )
        return self._corrections, body

    def _without_dot(self, sign: int, stop: int) -> tuple[list[Correction], int]:
        """Where no dot is written, a sign takes one parameter."""
        passage = self._passage
        name, after = passage.at(sign + 1), passage.at(sign + 2)
        if name.type != "NAME" or after.type not in ("NAME", "NUMERAL", "LPAREN", "BANG"):
            return [], stop
        is_plain = sign > self._first or after.type == "LPAREN"
        self._add(_NO_DOT, name, insertion(name.end, "."), is_guess=not is_plain)
        return self._corrections, stop


def _arrow_function(passage: Passage, first: int) -> tuple[list[Correction], int] | None:
    """`x => body`, or `(x, y) => body`."""
    start, last = passage.tokens[first], first
    if start.type == "LPAREN":
        while passage.at(last := last + 1).type in ("NAME", "COMMA"):
            pass
        if last == first + 1 or passage.at(last).type != "RPAREN":
            return None
        edits = [put(start, passage.lambda_sign), put(passage.tokens[last], "")]
    elif start.type == "NAME":
        edits = [insertion(start.start, passage.lambda_sign)]
    else:
        return None
    arrow = passage.at(last + 1)
    if arrow.type != "ARROW" and arrow.text not in ("->", "→"):
        return None
    edits.append(passage.replace(arrow, ".", blanks="before"))
    message = "A function starts with `\\` or `λ`, as in `\\x. body`."
    # By itself, `a -> b` may as well be a step of a reduction.
    is_guess = arrow.type != "ARROW" and first == 0
    return [
        Correction(message, _TITLE, start.start, arrow.end, tuple(edits), None, is_guess)
    ], last + 2
