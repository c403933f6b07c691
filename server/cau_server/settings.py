"""The `cau.*` settings."""

from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from cau_core.program.limits import BackgroundLimits, Limits
from cau_core.program.short_form import INLINE_LENGTH
from cau_core.syntax.layout import DEFAULT_WIDTH

AnyLimits = TypeVar("AnyLimits", bound=Limits)


@dataclass(frozen=True)
class Settings:
    max_steps: int = Limits.max_steps
    max_background_steps: int = BackgroundLimits.max_steps
    max_output: int = Limits.max_output
    max_hover_output: int = 2_000
    max_inline_output: int = INLINE_LENGTH
    max_memory: int = Limits.max_memory
    max_nesting: int = Limits.max_nesting
    max_numeral: int = Limits.max_numeral
    max_file_size: int = Limits.max_file_size
    inlay_hints: bool = True
    code_lens: bool = True
    format_width: int = DEFAULT_WIDTH

    def limits(self, kind: type[AnyLimits], **changed: int) -> AnyLimits:
        values = {each.name: getattr(self, each.name) for each in fields(Limits)}
        if issubclass(kind, BackgroundLimits):
            values["max_steps"] = self.max_background_steps
        return kind(**values | changed)


def setting_name(field_name: str) -> str:
    first, *others = field_name.split("_")
    return first + "".join(word.title() for word in others)


def section(given: object) -> dict[str, object] | None:
    """Our part of `{"cau": {…}}`, or its inside given alone. None if it is all about others."""
    if not isinstance(given, dict):
        return None
    if isinstance(inside := given.get("cau"), dict):
        return inside
    return given if any(setting_name(each.name) in given for each in fields(Settings)) else None


def read(given: object, base: Settings | None = None) -> tuple[Settings, list[str]]:
    """The given settings over those of `base`, and what was wrong with them."""
    ours = section(given) or {}
    values: dict[str, Any] = {}
    complaints = []
    for each in fields(Settings):
        name, kind = setting_name(each.name), type(getattr(Settings, each.name))
        value: Any = ours.get(name)
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if type(value) is kind and (kind is bool or value > 0):
            values[each.name] = value
        elif value is not None:
            wanted = "true or false" if kind is bool else "a positive whole number"
            complaints.append(f"The setting cau.{name} must be {wanted}, so it is ignored.")
    return replace(base or Settings(), **values), complaints
