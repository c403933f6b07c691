"""`cau fmt`."""

import sys
from argparse import Namespace

from cau_core.program import files
from cau_core.program.limits import Limits
from cau_core.syntax.formatter import format_outline
from cau_core.syntax.items import Outline
from cau_core.syntax.problems import printable
from cau_core.syntax.spelling import respell

from . import inputs


def fmt(options: Namespace) -> int:
    limits = inputs.limits_from(options)
    statuses = []
    for path in options.files or [None]:
        try:
            with inputs.reading(path):
                statuses.append(_format(path, options, limits))
        except inputs.BadInput as refused:
            statuses.append(inputs.complain(refused))
    return max(statuses)


def _format(path: str | None, options: Namespace, limits: Limits) -> int:
    if path is None:
        original = files.Decoded(options.term + "\n", "utf-8", b"")
    else:
        original = inputs.read(path, limits, regular_only=True)
    outline, name = Outline.of(original.text), inputs.label(path)
    broken = [item for item in outline.items if item.parsed.error]
    for item in broken:
        assert item.parsed.error is not None
        message = printable(item.parsed.error.message)
        print(f"{name}:{item.line + 1}: left as it is. {message}", file=sys.stderr)
    if options.notation is not None:
        edits = {item: respell(item.parsed, options.notation) for item in outline.items}
        outline = Outline.of(outline.text_with(edits))
    text = format_outline(outline, options.width)
    if options.check:
        if text != original.text:
            print(f"{name} is not formatted.")
        return int(text != original.text or bool(broken))
    if path is None or path == "-":
        sys.stdout.buffer.write(original.encode(text))
    elif text != original.text:
        files.replace_file(path, original.encode(text))
    return int(bool(broken))
