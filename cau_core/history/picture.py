"""Draws the tree of a trail as SVG. Time runs down; a congruence's part has a rail.

Colours are attributes, for a file by itself. An editor overrides them by class. It acts on the
`data-` attributes.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from html import escape
from typing import NamedTuple

from cau_core.calculus.nodes import Origin
from cau_core.calculus.trails import LABELS, Contraction, Counts
from cau_core.program.outcome import by_kind, number
from cau_core.syntax.layout import cells
from cau_core.syntax.trail_words import MEANINGS, PARTS

from .grouping import inside
from .labels import Label, Labels
from .trail_tree import Layer, ShownSequence, ShownStep

_CHARACTER = 7.3  # wide, at the font's size
_ROW, _PADDING, _GAP, _RAIL = 21, 6, 3, 11
_INK, _DIM, _LINE = "#1f2328", "#656d76", "#a6aeb8"
# Each kind's label, class and colour.
_KINDS = {
    "beta": ("β", "beta", "#0969da"),
    "beta!": ("β!", "unpack", "#bc4c00"),
    "ti": ("ti", "inspection", "#8250df"),
}
_LATER = 0.4  # the opacity of the steps that are yet to come


class Block(NamedTuple):
    """SVG with its top left corner at the origin."""

    width: int
    height: int
    svg: str


class Picture(NamedTuple):
    svg: str
    origins: list[Origin]  # by `data-origin`
    is_part: bool  # of the trail


def draw(outermost: Layer, labels: Labels, done: int | None) -> Picture:
    """The steps after the first `done` are faint."""
    painter = _Painter(labels, done)
    width, height, body = painter.layer(outermost)
    width, height = width + 2 * _PADDING, height + 2 * _PADDING
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-size="12" '
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">'
        '<rect class="paper" width="100%" height="100%" fill="#fff"/>'
        f"{_at(_PADDING, _PADDING, body)}</svg>"
    )
    return Picture(svg, painter.origins, not (outermost.sequence and outermost.sequence.name))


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


def _below(blocks: Iterable[Block], gap: int = _GAP) -> Block:
    y, width, parts = 0, 0, []
    for block in blocks:
        parts.append(_at(0, y, block.svg))
        y, width = y + block.height + gap, max(width, block.width)
    return Block(width, y - gap, "".join(parts))


def _framed(inner: Block, kind: str, paint: str, bottom: int = 0, radius: int = 5) -> Block:
    width, height = inner.width + 2 * _PADDING, inner.height + bottom
    frame = f'<rect class="{kind}" width="{width}" height="{height}" rx="{radius}" {paint}/>'
    return Block(width, height, frame + _at(_PADDING, 0, inner.svg))


def _button(block: Block, title: str, **data: object) -> Block:
    fields = "".join(
        f' data-{name}="{escape(str(value))}"' for name, value in data.items() if value is not None
    )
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

    def __init__(self, labels: Labels, done: int | None) -> None:
        self._labels, self._done = labels, done
        self.origins: list[Origin] = []

    def _link(self, block: Block, label: Label, name: str, **data: object) -> Block:
        self.origins += [label.origin] if label.origin else []
        origin = len(self.origins) - 1 if label.origin else None
        return _button(block, label.title, name=name, origin=origin, **data)

    def layer(self, layer: Layer) -> Block:
        assert layer.sequence is not None
        inner = [self.layer(each) for each in layer.inner]
        inner += [_dim("… and more units")] * layer.hides_units
        if not layer.is_unit and not layer.sequence.steps and inner:
            return _below(inner, _PADDING)
        title = "! unit" if layer.is_unit else "trail" if layer.sequence.name else "part of a trail"
        heading = _text(title, bold=True)
        if layer.origin is not None:
            label = self._labels.of_unit(layer.origin)
            heading = self._link(heading, label, f"{layer.sequence.name}!")
        exact = layer.counts is not None and layer.counts.total < 10**30
        heading = _beside([heading, *_tally(layer.counts, number if exact else _short)], 10)
        steps = self._sequence(layer.sequence) if layer.sequence.steps else _dim("r (no steps)")
        body = _below([heading, steps, *inner], _PADDING)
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
        return _below(blocks)

    def _step(self, step: ShownStep) -> Block:
        trail = step.trail
        if isinstance(trail, Contraction):
            return self._chip(step, trail)
        if trail.kind == "fold":
            return self._box(
                step, _text("fold"), "The steps in which the inspection folds what it saw"
            )
        if trail.kind == "carried" and step.carrier is not None:
            label = self._labels.of_carrier(step.carrier)
            heading = _text(label.text, "unpack", _KINDS["beta!"][2])
            return self._box(step, heading, label.title, dashed=True)
        title = f"{trail.kind}: {MEANINGS[trail.kind]}"
        return self._rails(step) if step.parts else self._box(step, _text(trail.kind), title)

    def _timed(self, block: Block, step: ShownStep) -> Block:
        if step.is_current:
            size = f'x="-2" y="-2" width="{block.width + 4}" height="{block.height + 4}" rx="12"'
            ring = f'<rect class="current" {size} fill="none" stroke="{_INK}" stroke-width="2"/>'
            return block._replace(svg=block.svg + ring)
        if self._done is not None and step.number is not None and step.number > self._done:
            return block._replace(svg=f'<g class="later" opacity="{_LATER}">{block.svg}</g>')
        return block

    def _chip(self, step: ShownStep, contraction: Contraction) -> Block:
        symbol, kind, colour = _KINDS[contraction.kind]
        label, is_numbered = self._labels.of_step(contraction), (step.number or 0) > 0
        words = [_text(symbol, kind, colour, bold=True), _text(label.text)]
        paint = f'fill="{colour}" fill-opacity="0.13" stroke="{colour}"'
        chip = _beside([_dim(f"{step.number:,}"), *words] if is_numbered else words)
        chip = self._timed(_framed(chip, f"chip {kind}", paint, radius=10), step)
        chip = self._link(chip, label, step.name, step=step.number if is_numbered else None)
        if not inside(contraction):
            return chip
        seen = self._box(
            replace(step, is_current=False), _dim("saw"), "The trail that it saw", dashed=True
        )
        return _below([chip, Block(seen.width + _RAIL, seen.height, _at(_RAIL, 0, seen.svg))])

    def _box(self, step: ShownStep, label: Block, title: str, *, dashed: bool = False) -> Block:
        heading = [_dim("▾" if step.parts else "▸"), label]
        if not step.parts:
            heading += _tally(step.counts) or [_dim("r")]
        if step.counts is not None:
            title += f" ({by_kind(step.counts)})"
        action = "zoom" if step.is_too_deep else "fold" if step.parts else "open"
        body = _button(_beside(heading), title, name=f"{step.name}+", **{action: step.name})
        body = _below([body, *map(self._sequence, step.parts)], 0)
        paint = (
            f'fill="{_LINE}" fill-opacity="0.07" stroke="{_LINE}"'
            + ' stroke-dasharray="4 3"' * dashed
        )
        box = _framed(body, "box", paint, _PADDING * bool(step.parts))
        return box if step.parts else self._timed(box, step)

    def _rails(self, step: ShownStep) -> Block:
        """An open congruence has no frame and no row of its own, and its `r` parts are left out."""
        kind = step.trail.kind
        blocks: list[Block] = []
        for position, part in enumerate(step.parts):
            if part.steps:
                steps = self._sequence(part)
                role = f"branch for {LABELS[position]}" if kind == "tb" else PARTS[kind][position]
                letter = str(position + 1) if kind == "tb" else role[0]
                svg = (
                    f'<text class="dim" x="1" y="13" font-size="9" fill="{_DIM}">{letter}</text>'
                    f'<path class="rule" d="M4 16V{steps.height - 1}h4" '
                    f'fill="none" stroke="{_LINE}"/>'
                )
                rail = Block(_RAIL, steps.height, svg)
                title = f"{kind}: steps in its {role}"
                rail = _button(
                    rail, title, name=f"{step.name}+" + "+" * len(blocks), fold=step.name
                )
                blocks.append(_beside([rail, steps], 0))
        return _below(blocks)
