"""Explains a run that did not reach a value: where to mark it, and what to say."""

from collections.abc import Iterable
from itertools import chain, islice

from cau_core.calculus.budget import Budget, LimitReached, Resource
from cau_core.calculus.equality import same_term
from cau_core.calculus.nodes import Origin
from cau_core.calculus.reduction import Strategy, Stuck
from cau_core.calculus.terms import App, Inspect, Iteration, Lam, Let, Term, Var, expand
from cau_core.machine.interface import Call
from cau_core.program import limits, stuck_messages
from cau_core.program.library import Library
from cau_core.program.outcome import Outcome
from cau_core.program.sketch import sketch
from cau_core.syntax import tree
from cau_core.syntax.directives import IN_WORDS
from cau_core.syntax.problems import quote

from .engines import Engine, lacks
from .machine_run import MachineRun
from .outcome_printer import Detail, OutcomePrinter, Quoted, worded

_HALF_OF_Y = Lam("x", App(Var(1), App(Var(0), Var(0))))
_NODES_SEARCHED_FOR_Y = 5_000
_TERMS_SEARCHED_FOR_A_TEST = 100_000
_STEPS_FOR_A_HINT = 100_000
_QUOTED = 120
_Words = tuple[str | Quoted, ...]
_LAZIER: dict[Strategy, tuple[Strategy, ...]] = {
    "value": ("need", "normal"), "name": ("need", "normal"), "need": ("normal",), "normal": (),
}  # fmt: skip


def of_run(run: MachineRun, whole: Origin, printer: OutcomePrinter) -> Outcome:
    inner, status, library = run.inner, run.status, printer.library
    assert status != "value"
    # A definition is closed, so if the statement uses one that is open, that use is innermost.
    blame = smallest_part(chain(inner.open_definitions(), inner.open_terms()), whole)
    if status == "limit" or status == "paused":
        waiting = inner.open_terms() if printer.strategy == "value" else ()
        reason = _endless_recursion(waiting, whole.item, library)
        cause: _Words = ("This never ends. ", reason) if reason else ()
        related: tuple[tuple[Origin, str], ...] = ()
        if run.cycle and not reason:
            call = _telling_call(run.cycle, library)
            cause, related = _repetition(call, whole.item, printer), _place_of(call, blame)
        outcome = stopped(run.resource, whole.item, run.term, printer, cause)
        return outcome._replace(
            steps=run.steps, blame=blame, related=related, hit_limit=not run.cycle
        )
    outcome = stuck(status, inner.redex, inner.evaluated()[0].maker(), blame, library)
    return outcome._replace(steps=run.steps)


def _telling_call(cycle: list[Call], library: Library) -> Call:
    """One in the user's code, if there is one, and sooner `f n` than `x x`."""

    def merit(call: Call) -> tuple[bool, bool]:
        origin, (function, argument) = call.site.origin, call.site.subterms
        is_own = origin is not None and not library.sources[origin.item].is_prelude
        is_selfish = (
            isinstance(function, Var)
            and isinstance(argument, Var)
            and function.free == argument.free
        )
        return is_own, not is_selfish

    return max(cycle, key=merit)


def _repetition(call: Call, key: str, printer: OutcomePrinter) -> _Words:
    reader = printer.reader()
    argument = call.argument.read_back(reader)
    drawn = sketch(argument, printer.readings(key, "state"))
    given = Quoted(printer.print(argument, _QUOTED).text, drawn)
    reader.close()
    site = printer.library.quote(call.site.origin)
    again = f"the call {site} comes again before it returns, with the same function and argument"
    return f"This loops for ever: {again}, ", given, "."


def _place_of(call: Call, blame: Origin) -> tuple[tuple[Origin, str], ...]:
    origin = call.site.origin
    return ((origin, "This call repeats."),) if origin is not None and origin != blame else ()


def smallest_part(innermost_first: Iterable[Term], whole: Origin) -> Origin:
    for term in innermost_first:
        origin = term.origin
        if origin and origin.item == whole.item and whole.start <= origin.start < whole.end:
            return origin
    return whole


def stuck(status: Stuck, redex: Term, offender: Term, blame: Origin, library: Library) -> Outcome:
    """`offender` made the value that does not fit."""
    is_elsewhere = redex.origin != blame
    if status == "inspection-locked":
        message = stuck_messages.locked(library.quote(blame) if is_elsewhere else None)
        related = [(redex.origin, "The inspection is here.")] * is_elsewhere
    else:
        if isinstance(redex, Let):
            message = stuck_messages.unpacked_function(redex.name, library.quote(redex.unit.origin))
            made, used = "The function comes from here.", "It is unpacked here."
        else:
            message = stuck_messages.applied_unit(_applied(redex, library))
            made, used = "The unit comes from here.", "It is applied here."
        if is_elsewhere:
            message = (
                f"{library.quote(blame)} gets stuck at {library.quote(redex.origin)}: {message}"
            )
        related = [(redex.origin, used)] * is_elsewhere + [(offender.origin, made)]
    places = tuple((origin, text) for origin, text in related if origin is not None)
    return Outcome(status, message=message, blame=blame, related=places)


def _applied(redex: Term, library: Library) -> str:
    if isinstance(redex, Inspect):
        return "A branch that must take the parts of a trail"
    if isinstance(redex, App) and not isinstance(redex, Iteration) and redex.function.origin:
        return library.quote(redex.function.origin)
    return "What the numeral is to repeat"


def stopped(
    resource: Resource, key: str, term: Term, printer: OutcomePrinter, cause: _Words = ()
) -> Outcome:
    """`cause` says why no limit would do."""
    words = cause or (f"The run stopped at {limits.reached(printer.guard.limits, resource)}",)
    if printer.strategy == "value" and _uses_y(term):
        words += (" The Y combinator loops under call by value: use `fix`.",)
    for strategy in _LAZIER[printer.strategy] if printer.detail.advises else ():
        if result := _quick_result(key, term, strategy, printer):
            way = f" {IN_WORDS[strategy].capitalize()} it ends, with "
            advice = f": put `#strategy {strategy}` above it."
            return worded("limit", *words, way, result, advice)._replace(ends_by=strategy)
    return worded("limit", *words)


def _quick_result(
    key: str, term: Term, strategy: Strategy, printer: OutcomePrinter
) -> Quoted | None:
    steps = min(_STEPS_FOR_A_HINT, printer.guard.limits.max_steps)
    guard = printer.guard.within(steps)
    run = MachineRun(term, strategy, guard).finish()
    if run.status != "value":
        return None
    quick, value = OutcomePrinter(printer.library, guard, Detail(), strategy), run.inner.result()[1]
    try:
        read, normal = value.read_back(quick.reader()), quick.normal_form(value).term
    except LimitReached:
        return None
    # After a search in vain, each part would be searched for a normal form again.
    readings = quick.readings(key, "state" if guard.was_exhausted else "value")
    drawn = sketch(readings.of_a_result(read, normal), readings)
    return Quoted(quick.print(normal or read, _QUOTED).text, drawn)


def before_running(term: Term, whole: Origin, engine: Engine, strategy: Strategy) -> Outcome | None:
    """Why the term cannot run like that at all."""
    if reason := lacks(engine, strategy):
        return Outcome("error", message=f"The {reason}.", blame=whole)
    if not term.constants or strategy == "normal":
        return None
    message = (
        f"{quote(min(term.constants))} is declared with `#free`, so it has no value "
        f"{IN_WORDS[strategy]}. Only `#strategy normal` and `cau normalize` can run this."
    )
    return Outcome("error", message=message, blame=whole, ends_by="normal")


def _endless_recursion(waiting: Iterable[Term], key: str, library: Library) -> str | None:
    """The reason, if the run is inside a test whose branch always calls its own function."""
    from cau_core.syntax.pasted import recursion  # a run that ends starts faster without it

    calls: dict[str, list[recursion.EndlessCall]] = {}
    needed, seen = [key], {key}
    for item in needed:
        uses = library.sources[item].uses
        needed += (used for used in uses.values() if used not in seen)
        seen.update(uses.values())
        for function in recursion.given_to_fix(library.parsed(item)):
            home = item
            if isinstance(function, tree.Name) and function.binder is None:
                home = uses.get(function.name, item)
                function = library.parsed(home).terms[0]
            calls.setdefault(home, []).extend(recursion.endless_under_fix(function))
    origins = (term.origin for term in islice(waiting, _TERMS_SEARCHED_FOR_A_TEST * bool(calls)))
    for origin in filter(None, origins):
        for endless in calls.get(origin.item, ()):
            test = endless.choices[0]
            if test.head.start <= origin.start and origin.end <= test.branches[1].end:
                return recursion.explain(endless)
    return None


def _uses_y(root: Term) -> bool:
    pending, seen = [root], set()
    for term in islice(pending, _NODES_SEARCHED_FOR_Y):
        term = expand(term)
        if term in seen or isinstance(term, Iteration):
            continue
        seen.add(term)
        if isinstance(term, Lam) and same_term(term, _HALF_OF_Y, Budget(100)):
            return True
        pending += [child for child in term.children if isinstance(child, Term)]
    return False
