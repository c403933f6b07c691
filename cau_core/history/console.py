"""Evaluates a term in the place where a debugger stands. The run itself is not changed."""

from collections.abc import Mapping

from cau_core.calculus.budget import unlimited
from cau_core.calculus.nodes import Origin
from cau_core.calculus.permutation import split
from cau_core.calculus.terms import Bang, Lam
from cau_core.calculus.trails import then
from cau_core.evaluation import failures
from cau_core.evaluation.item_runner import Runner
from cau_core.evaluation.machine_run import FinalValue, MachineRun
from cau_core.machine.extraction import environment_trail
from cau_core.machine.log import as_trail
from cau_core.machine.reference import named_entries
from cau_core.machine.values import Environment
from cau_core.program.module import Source
from cau_core.program.outcome import Outcome
from cau_core.syntax.parser import Parsed
from cau_core.syntax.problems import quote

from .debugger import Debugger


def evaluate(
    runner: Runner, debugger: Debugger, position: int, text: str, definitions: Mapping[str, str]
) -> Outcome:
    """`text` is a sound statement. `definitions` has the key of each name that is defined there."""
    task = debugger.task(position)
    variables = {entry[3]: entry for entry in reversed(named_entries(task and task.environment))}
    names = Parsed(text).names
    if missing := [n for n in names if n == "_" or (n not in variables and n not in definitions)]:
        return Outcome("error", message=f"{quote(missing[0])} is not defined here.")
    bound = [name for name in names if name in variables]
    uses = {name: definitions[name] for name in names if name not in variables}
    source = Source(
        f"console {bound} {uses} {text}", "".join(f"\\{n}. " for n in bound) + text, uses
    )
    library, printer = runner.library, runner.printer()
    library.add([source])
    with printer.guard:
        written = library.term(source.key, library.parsed(source.key).terms[0])
        environment: Environment = None
        for name in bound:
            assert isinstance(written, Lam)
            written, environment = (
                written.body,
                (variables[name][0], environment, variables[name][2]),
            )
        trail, term = split(written, unlimited(), normal_trails=False)
        whole = Origin(source.key, 0, len(source.text))
        history = debugger.history()
        wrapped = term if history is None else Bang(then(history, trail), term)
        run = MachineRun(wrapped, printer.guard, [term.origin or whole], keep=1)
        run.machine.environment = environment
        machine = run.finish().machine
        if run.status != "value":
            return failures.of_run(run, whole, library, printer.guard)
        inherited = then(trail, environment_trail(term, environment, machine.lookup))
        own = machine.evaluations[0]
        value = FinalValue(machine.steps, then(inherited, as_trail(own.chain)), own.value)
        return printer.value(value, hidden=debugger.hidden(position))
