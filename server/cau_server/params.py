"""Reads the parameters that lsprotocol has no type for into NamedTuples, and converts nothing."""

from collections.abc import Callable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar, get_args, get_origin

import cattrs
from cattrs.cols import (
    is_namedtuple,
    list_structure_factory,
    mapping_structure_factory,
    namedtuple_dict_structure_factory,
)
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

T = TypeVar("T")
Hook = Callable[..., object]  # of a value and its class

LARGEST_INTEGER = 2**31 - 1  # of LSP
_WANTED = {
    int: "a whole number",
    str: "a string",
    bool: "true or false",
    dict: "an object",
    list: "a list",
}


class Target(NamedTuple):
    """What most commands act on."""

    uri: str
    range: types.Range


def read(params: object, cls: type[T]) -> T:
    """A null counts as absent, and unknown fields are ignored. Fails with "invalid params"."""
    try:
        return _converter.structure(params if isinstance(params, dict) else {}, cls)
    except cattrs.BaseValidationError as error:
        complaint, _, path = cattrs.transform_error(error, "", _complaint)[0].partition(" @ .")
        raise JsonRpcInvalidParams(f"`{path}` {complaint}.") from None


def argument(params: types.ExecuteCommandParams, cls: type[T]) -> T:
    """A command's one argument."""
    return read((params.arguments or [None])[0], cls)


def _complaint(error: BaseException, _: object) -> str:
    return "is missing" if isinstance(error, KeyError) else str(error)


def _only(kind: type, hook: Hook = lambda value, _: value) -> Hook:
    def structure(value: object, cls: object) -> object:
        if type(value) is not kind or (isinstance(value, int) and value < 0):
            raise ValueError(f"must be {_WANTED[kind]}")
        return hook(value, cls)

    return structure


def _record(cls: type) -> Hook:
    structure = namedtuple_dict_structure_factory(cls, _converter, True)

    def without_nulls(value: object, _: object) -> object:
        assert isinstance(value, dict)
        return structure({name: part for name, part in value.items() if part is not None}, cls)

    return _only(dict, without_nulls)


def _one_of(value: object, cls: object) -> object:
    if value not in get_args(cls):
        raise ValueError(f"must be one of {', '.join(get_args(cls))}")
    return value


class _Position(NamedTuple):
    line: int
    character: int


class _Range(NamedTuple):
    start: _Position
    end: _Position


def _range(value: object, _: object) -> types.Range:
    ends = _converter.structure(value, _Range)
    return types.Range(*(types.Position(*(min(n, LARGEST_INTEGER) for n in end)) for end in ends))


def _is_generic(*origins: object) -> Callable[[object], bool]:
    return lambda cls: get_origin(cls) in origins


_converter = cattrs.Converter()
for _kind in (int, str, bool):
    _converter.register_structure_hook(_kind, _only(_kind))
_converter.register_structure_hook(types.Range, _range)
_converter.register_structure_hook_func(lambda cls: cls is object, lambda value, _: value)
_converter.register_structure_hook_func(_is_generic(Literal), _one_of)
_converter.register_structure_hook_factory(is_namedtuple, _record)
_converter.register_structure_hook_factory(
    _is_generic(list, Sequence), lambda cls: _only(list, list_structure_factory(cls, _converter))
)
_converter.register_structure_hook_factory(
    _is_generic(dict, Mapping), lambda cls: _only(dict, mapping_structure_factory(cls, _converter))
)
