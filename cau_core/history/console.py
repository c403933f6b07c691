"""Evaluates a term in the place where a debugger stands. The run itself is not changed."""

from collections.abc import Mapping
from itertools import islice

from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.terms import Bang, Lam
from cau_core.calculus.trails import then
from cau_core.evaluation import failures
from cau_core.evaluation.machine_run import FinalValue, MachineRun
from cau_core.evaluation.outcome_printer import OutcomePrinter
from cau_core.machine.interface import State
from cau_core.program.module import Source
from cau_core.program.outcome import Outcome
from cau_core.syntax.parser import Parsed
from cau_core.syntax.problems import quote


def value_of(
    text: str,
    definitions: Mapping[str, str],
    printer: OutcomePrinter,
    state: State,
    position: int = 0,
    levels: Mapping[str, int] | None = None,
) -> FinalValue | Outcome:
    """`text` is a statement with no syntax error. `definitions` gives the key of each name.

    `levels` says which variables of the frame at `position` are meant, from the outermost. Without
    it, a name means the innermost.
    """
    frame = next(islice(state.frames(), position, None), None)
    bindings = [*state.bindings(frame)][::-1] if frame else []
    variables = {each.name: each for each in bindings}
    if levels is not None:
        variables = {name: bindings[n] for name, n in levels.items() if n < len(bindings)}
    names = Parsed(text).names
    if missing := [n for n in names if n == "_" or (n not in variables and n not in definitions)]:
        return Outcome("error", message=f"{quote(missing[0])} is not defined here.")
    bound = [name for name in names if name in variables]
    uses = {name: definitions[name] for name in names if name not in variables}
    source = Source(
        f"console {bound} {uses} {text}", "".join(f"\\{n}. " for n in bound) + text, uses
    )
    library = printer.library
    library.add([source])
    written = library.term(source.key, library.parsed(source.key).terms[0])
    for _ in bound:
        assert isinstance(written, Lam)
        written = written.body
    trail, term = split(written, unlimited(), normal_trails=False)
    whole = Origin(source.key, 0, len(source.text))
    if refusal := failures.before_running(term, whole, "machine", printer.strategy):
        return refusal
    history = state.history()
    wrapped = term if history is None else Bang(then(history, trail), term)
    watched, scope = [term.origin or whole], [variables[name] for name in bound]
    run = MachineRun(
        wrapped, printer.strategy, printer.guard, watched, 1, scope, keeping="evidence"
    ).finish()
    own = next(run.inner.evaluations(), None)
    if own is None or (result := own.result()) is None:
        return failures.of_run(run, whole, printer)
    steps, value = result
    return FinalValue(run.steps, then(then(trail, own.inherited_trail(term)), steps), value)
