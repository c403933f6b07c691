"""The `cau.*` settings."""

from dataclasses import dataclass, fields, replace
from typing import Literal, TypeVar, get_args, get_origin

from cau_core.program.display import INLINE_LENGTH
from cau_core.program.limits import BackgroundLimits, Limits
from cau_core.syntax.layout import DEFAULT_WIDTH

SomeLimits = TypeVar("SomeLimits", bound=Limits)


@dataclass(frozen=True)
class Settings:
    """A field is a `bool`, a positive `int`, a `str`, or a `Literal` of strings."""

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
    check_closed_files: bool = True
    format_width: int = DEFAULT_WIDTH

    def limits(self, kind: type[SomeLimits], **changed: int) -> SomeLimits:
        values = {each.name: getattr(self, each.name) for each in fields(Limits)}
        if issubclass(kind, BackgroundLimits):
            values["max_steps"] = self.max_background_steps
        return kind(**values | changed)

    def gives_same_outcomes(self, other: "Settings") -> bool:
        """If not, every file must be checked and run again."""
        return all(self.limits(kind) == other.limits(kind) for kind in (Limits, BackgroundLimits))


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


def read(given: object, base: Settings) -> tuple[Settings, list[str]]:
    """The given settings over those of `base`, and what was wrong with them."""
    ours = section(given) or {}
    complaints = []
    for each in fields(base):
        name = setting_name(each.name)
        if (value := ours.get(name)) is None:
            continue
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if wanted := _unmet(each.type, value):
            complaints.append(f"The setting cau.{name} must be {wanted}, so it is ignored.")
        else:
            base = replace(base, **{each.name: value})  # type: ignore[arg-type]
    return base, complaints


def _unmet(kind: object, value: object) -> str | None:
    """What a value of this type must be, unless the given one is that."""
    if get_origin(kind) is Literal:
        choices = get_args(kind)
        return None if value in choices else "one of " + ", ".join(f'"{c}"' for c in choices)
    if kind is int:
        return None if type(value) is int and value > 0 else "a positive whole number"
    return None if type(value) is kind else "true or false" if kind is bool else "a string"
