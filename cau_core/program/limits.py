"""The limits on a file and on a run, and the words for reaching one."""

from dataclasses import dataclass, fields
from typing import ClassVar

MEGABYTE = 1 << 20


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Each is a positive whole number. Memory and file size are in megabytes."""

    max_steps: int = 10_000_000
    max_output: int = 1_000_000
    max_memory: int = 2048
    max_nesting: int = 100_000
    max_numeral: int = 1_000_000
    max_file_size: int = 10

    _steps_setting: ClassVar[str] = "cau.maxSteps"
    # A low step limit should still leave room to print and normalise what was reached.
    _least_work: ClassVar[int] = 1_000_000

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if type(value) is not int or value < 1:
                raise ValueError(f"{field.name} must be a positive whole number, not {value!r}")


@dataclass(frozen=True, kw_only=True)
class BackgroundLimits(Limits):
    """For checks and hovers, which nobody asked to wait for."""

    max_steps: int = 1_000_000
    _steps_setting = "cau.maxBackgroundSteps"


@dataclass(frozen=True, kw_only=True)
class FirstPassLimits(BackgroundLimits):
    """Sorts out the quick statements; whatever reaches these limits is run again."""

    max_steps: int = 5_000
    _least_work = 10_000


def work_allowance(limits: Limits) -> int:
    return max(limits.max_steps, limits._least_work)


def how_to_raise(limits: Limits, field: str) -> str:
    first, *others = field.split("_")
    setting = "cau." + first + "".join(word.title() for word in others)
    if field == "max_steps":
        setting = limits._steps_setting
    return f"To allow more, raise `--{field.replace('_', '-')}`, or `{setting}` in the editor."


def reached(limits: Limits, resource: str) -> str:
    """Completes "It stopped at …"."""
    if resource == "memory":
        return f"the memory limit of {limits.max_memory:,} MB. {how_to_raise(limits, 'max_memory')}"
    what = f"the limit of {limits.max_steps:,} steps"
    if resource == "work":
        what = f"the amount of work that goes with {what}"
    return f"{what}. {how_to_raise(limits, 'max_steps')}"


def file_too_large(limits: Limits) -> str:
    advice = how_to_raise(limits, "max_file_size")
    return f"is larger than the file size limit of {limits.max_file_size:,} MB. {advice}"
