"""Go to definition, find references, and highlight a name's uses."""

from typing import Literal, NamedTuple

from cau_core.program.workspace import prelude

from . import symbols
from .places import Location, Module, Place, Range, location_in, range_in
from .workspace import Project


class Highlight(NamedTuple):
    range: Range
    kind: Literal["binder", "use"]


def definition(project: Project, module: Module, place: Place) -> Location | None:
    """Where a name is bound, or the top of the file that an import means."""
    if found := symbols.at(module, place):
        return location_in(*found[1].span)
    entry, workspace = module.entry_at(place.line), project.workspace
    target = workspace.modules.get(workspace.targets.get(entry, "")) if entry else None
    return Location(target, Range(Place(0, 0), Place(0, 0))) if target else None


def shared_name(module: Module, place: Place) -> str | None:
    """The name at a place, if other files can use it. Load those before `references` or rename."""
    found = symbols.at(module, place)
    return found[1].binder.name if found and found[1].is_definition else None


def references(
    project: Project, module: Module, place: Place, *, with_binder: bool
) -> list[Location]:
    if (found := symbols.at(module, place)) is None:
        return []
    symbol = found[1]
    modules = [
        each
        for each in project.workspace.modules.values()
        if each is symbol.entry.module or not project.is_double(each)
    ]
    if any(text.module is prelude() for text in project.texts):
        modules.append(prelude())
    spans = [symbol.span] * with_binder + list(symbols.uses(symbol, modules))
    return [location_in(*span) for span in spans]


def highlights(module: Module, place: Place) -> list[Highlight]:
    if (found := symbols.at(module, place)) is None:
        return []
    symbol = found[1]
    binder = [Highlight(range_in(*symbol.span), "binder")] * (symbol.entry.module is module)
    return binder + [Highlight(range_in(*span), "use") for span in symbols.uses(symbol, [module])]
