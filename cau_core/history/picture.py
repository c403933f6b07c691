"""Draws the tree of a trail as SVG. Time runs down; a congruence's parts stand side by side.

Colours are attributes, for a file by itself. An editor overrides them by class. It acts on the
`data-` attributes.
"""

from collections.abc import Callable, Iterable
from html import escape
from typing import NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.trails import LABELS, Contraction, Counts
from cau_core.program.outcome import by_kind, number
from cau_core.syntax.layout import cells
from cau_core.syntax.trail_words import MEANINGS, PARTS

from .trail_tree import Layer, ShownSequence, ShownStep, inside

_CHARACTER = 7.3  # wide, at the font's size
_ROW, _PADDING, _GAP = 22, 6, 12
_AXIS = 13  # where the arrow between two steps stands
_INK, _DIM, _LINE = "#1f2328", "#656d76", "#a6aeb8"
# Each kind's label, class and colour.
_KINDS = {
    "beta": ("β", "beta", "#0969da"),
    "beta!": ("β!", "unpack", "#bc4c00"),
    "ti": ("ti", "inspection", "#8250df"),
}
_LONGEST_QUOTE = 20


class Block(NamedTuple):
    """SVG with its top left corner at the origin."""

    width: int
    height: int
    svg: str


class Picture(NamedTuple):
    svg: str
    origins: list[Origin]  # by `data-origin`


def draw(outermost: Layer, source_of: Callable[[Origin], str]) -> Picture:
    painter = _Painter(source_of)
    width, height, body = painter.layer(outermost)
    width, height = width + 2 * _PADDING, height + 2 * _PADDING
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-size="12" '
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">'
        '<rect class="paper" width="100%" height="100%" fill="#fff"/>'
        f"{_at(_PADDING, _PADDING, body)}</svg>"
    )
    return Picture(svg, painter.origins)


def _at(x: int, y: int, svg: str) -> str:
    return f'<g transform="translate({x} {y})">{svg}</g>' if x or y else svg


def _text(words: str, kind: str = "ink", colour: str = _INK, *, bold: bool = False) -> Block:
    weight = ' font-weight="bold"' * bold
    svg = f'<text class="{kind}" y="15" fill="{colour}"{weight}>{escape(words)}</text>'
    return Block(round(cells(words) * _CHARACTER), _ROW, svg)


def _dim(words: str) -> Block:
    return _text(words, "dim", _DIM)


def _beside(blocks: Iterable[Block], gap: int = 7) -> Block:
    x, height, parts = 0, 0, []
    for block in blocks:
        parts.append(_at(x, 0, block.svg))
        x, height = x + block.width + gap, max(height, block.height)
    return Block(x - gap, height, "".join(parts))


def _below(blocks: Iterable[Block], gap: int, joint: str = "") -> Block:
    y, width, parts = 0, 0, []
    for block in blocks:
        parts += [_at(0, y - gap, joint) if y and joint else "", _at(0, y, block.svg)]
        y, width = y + block.height + gap, max(width, block.width)
    return Block(width, y - gap, "".join(parts))


def _framed(inner: Block, kind: str, paint: str, bottom: int = 0, radius: int = 5) -> Block:
    width, height = inner.width + 2 * _PADDING, inner.height + bottom
    frame = f'<rect class="{kind}" width="{width}" height="{height}" rx="{radius}" {paint}/>'
    return Block(width, height, frame + _at(_PADDING, 0, inner.svg))


def _button(block: Block, title: str, **data: object) -> Block:
    fields = "".join(f' data-{name}="{escape(str(value))}"' for name, value in data.items())
    area = f'<rect class="area" width="{block.width}" height="{block.height}" fill="none"/>'
    label = f"<title>{escape(title)}</title>"
    return block._replace(svg=f'<g class="button"{fields}>{label}{block.svg}{area}</g>')


def _short(count: int) -> str:
    return f"{count:,}" if count < 10**9 else f"≈2^{count.bit_length() - 1}"


def _tally(counts: Counts | None, show: Callable[[int], str] = _short) -> list[Block]:
    if counts is None:
        return [_dim("too many to count")]
    kinds = zip(counts, _KINDS.values(), strict=True)
    return [_text(f"{show(n)} {label}", kind, colour) for n, (label, kind, colour) in kinds if n]


class _Painter:
    """It recurses only as deep as an outline goes, which is a few levels."""

    def __init__(self, source_of: Callable[[Origin], str]) -> None:
        self._source_of = source_of
        self.origins: list[Origin] = []

    def _quote(self, origin: Origin, longest: int) -> str:
        text = self._source_of(origin)
        return text if len(text) <= longest else text[: longest - 1] + "…"

    def _link(self, block: Block, title: str, origin: Origin | None, name: str) -> Block:
        if origin is None:
            return _button(block, title, name=name)
        self.origins.append(origin)
        title += f": {self._source_of(origin)}"
        return _button(block, title, name=name, origin=len(self.origins) - 1)

    def layer(self, layer: Layer) -> Block:
        assert layer.sequence is not None
        inner = [self.layer(each) for each in layer.inner]
        inner += [_dim("… and more units")] * layer.hides_units
        if not layer.is_unit and not layer.sequence.steps and inner:
            return _below(inner, _PADDING)
        title = "! unit" if layer.is_unit else "trail" if layer.sequence.name else "part of a trail"
        heading = _text(title, bold=True)
        if layer.origin is not None:
            heading = self._link(heading, "The unit", layer.origin, f"{layer.sequence.name}!")
        exact = layer.counts is not None and layer.counts.total < 10**30
        heading = _beside([heading, *_tally(layer.counts, number if exact else _short)], 10)
        steps = self._sequence(layer.sequence) if layer.sequence.steps else _dim("r (no steps)")
        columns = [steps, _below(inner, _GAP)] if inner else [steps]
        body = _below([heading, _beside(columns, 2 * _GAP)], _PADDING)
        if not layer.is_unit:
            return body
        paint = f'fill="none" stroke="{_INK}" stroke-width="1.5"'
        return _framed(body, "unit", paint, _PADDING + 2, 9)

    def _sequence(self, sequence: ShownSequence) -> Block:
        name, size, skipped = sequence.name, sequence.size, sequence.skipped
        blocks = list(map(self._step, sequence.steps)) or [_dim("r")]
        if skipped:
            earlier = {"name": f"{name}<", "page": name, "skip": max(skipped - size, 0)}
            blocks.insert(0, _button(_dim(f" ↑ {skipped:,} earlier"), "Earlier steps", **earlier))
        if sequence.goes_on:
            later = {"name": f"{name}>", "page": name, "skip": skipped + size}
            blocks.append(_button(_dim(" ↓ later steps"), "Later steps", **later))
        arrow = f"M{_AXIS} 0v{_GAP - 1}m-3-4l3 4l3-4"
        return _below(blocks, _GAP, f'<path class="line" d="{arrow}" fill="none" stroke="{_DIM}"/>')

    def _step(self, step: ShownStep) -> Block:
        trail = step.trail
        if not isinstance(trail, Contraction):
            title = f"{trail.kind}: {MEANINGS[trail.kind]}"
            return self._box(step, _text(trail.kind), title, "congruence", "")
        label, kind, colour = _KINDS[trail.kind]
        source = (
            _text(self._quote(trail.origin, _LONGEST_QUOTE)) if trail.origin else _dim("written")
        )
        paint = f'fill="{colour}" fill-opacity="0.13" stroke="{colour}"'
        chip = _beside([_text(label, kind, colour, bold=True), source])
        chip = _framed(chip, f"chip {kind}", paint, radius=11)
        title = f"{trail.kind}, {MEANINGS[trail.kind]}"
        chip = self._link(chip, title, trail.origin, step.name)
        if not inside(trail):
            return chip
        seen = self._box(
            step, _dim("saw"), "The trail that it saw", "seen", 'stroke-dasharray="4 3"'
        )
        return _below([chip, Block(seen.width + 22, seen.height, _at(22, 0, seen.svg))], 3)

    def _box(self, step: ShownStep, label: Block, title: str, kind: str, dashes: str) -> Block:
        heading = [_dim("▾" if step.parts else "▸"), label]
        if not step.parts:
            heading += _tally(step.counts) or [_dim("r")]
        if step.counts is not None:
            title += f" ({by_kind(step.counts)})"
        action = "zoom" if step.is_too_deep else "fold" if step.parts else "open"
        body = _button(_beside(heading), title, name=f"{step.name}+", **{action: step.name})
        if step.parts:
            body = _below([body, self._columns(step)], 0)
        paint = f'fill="{_LINE}" fill-opacity="0.07" stroke="{_LINE}" {dashes}'
        return _framed(body, f"box {kind}", paint, _PADDING * bool(step.parts))

    def _columns(self, step: ShownStep) -> Block:
        columns = []
        for position, part in enumerate(step.parts):
            column = self._sequence(part)
            if part.steps and len(step.parts) == len(PARTS["tb"]):
                column = _below([_dim(f"{LABELS[position]} ⇒"), column], 0)
            columns.append(column)
        height = max(column.height for column in columns)
        rule = Block(0, height, f'<path class="rule" d="M0 2V{height}" stroke="{_LINE}"/>')
        return _beside([part for column in columns for part in (rule, column)][1:], _PADDING)
