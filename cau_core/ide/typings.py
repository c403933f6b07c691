"""Types below `#typed`: inferring them in the background, and finding a subterm's."""

from cau_core.calculus.budget import LimitReached
from cau_core.calculus.nodes import Origin
from cau_core.program.limits import BackgroundLimits
from cau_core.program.module import Entry
from cau_core.program.type_display import type_text
from cau_core.program.typings import TypeText, Typing

from .jobs import EvaluatorLost, JobRunner, Needs, Work
from .settings import Settings

_TOO_LARGE = "It is too large to write out."


def infer(batch: list[Entry], settings: Settings) -> Work[bool]:
    """Records each typing in its module, and gives whether any item has no type."""
    needs, keys = Needs(batch, settings.limits(BackgroundLimits)), [entry.key for entry in batch]
    try:
        found = yield from needs.call(type_each, keys, settings.max_inline_output)
    except EvaluatorLost as lost:
        found = [Typing(None, (str(lost),), str(lost))] * len(batch)
    for entry, typing in zip(batch, found, strict=True):
        entry.module.record_typing(entry, typing)
    return any(typing.type is None for typing in found)


def label(entry: Entry, written: TypeText, settings: Settings) -> str:
    text, longest = type_text(written, entry), 2 * settings.max_inline_output
    return f": {text if len(text) <= longest else text[: longest - 1] + '…'}"


def type_each(runner: JobRunner, keys: list[str], length: int) -> list[Typing]:
    with runner.checker() as checker:
        return [checker.typing(key, length) for key in keys]


def type_at(
    runner: JobRunner, key: str, origin: Origin | None, is_binder: bool, length: int
) -> TypeText | str | None:
    """As it is used there, with the variables of the item's type. A string says why it has none."""
    with runner.checker() as checker:
        whole = checker.typing(key, length)
        if (blame := whole.blame) and origin and blame.start <= origin.start < blame.end:
            return None  # the diagnostic there says it
        if whole.type is None or origin is None:
            return whole.type or whole.summary
        try:
            return checker.type_at(origin, length, is_binder=is_binder)
        except LimitReached:
            return _TOO_LARGE
