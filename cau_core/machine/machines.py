"""Each strategy behind the interface: a tuned loop runs, and a reference machine steps."""

from collections.abc import Container, Iterator, Sequence

from cau_core.calculus.budget import Budget
from cau_core.calculus.nodes import Origin
from cau_core.calculus.reduction import Strategy
from cau_core.calculus.terms import Ref, Term
from cau_core.calculus.trails import Counts, Trail

from . import frames, name_reference, reference
from .closure_value import ClosureValue, values_of
from .code import translate
from .cycles import CycleLookout
from .extraction import environment_trail
from .interface import Binding, Evaluation, Keeping, Lookout, Machine, Run, State, Value
from .listening import Listener
from .log import as_trail, first_seen
from .name_loop import NameLoop
from .probing import Probes
from .readback import ReadBack
from .running import Loop, WatchRecord
from .unwinding import paused_term
from .value_loop import ValueLoop
from .values import Cell, PackedEnvironment, trail_of, unit_of


class LoopMachine(Machine):
    def __init__(self, strategy: Strategy) -> None:
        self._strategy = strategy

    def start(
        self,
        trail: Trail,
        term: Term,
        budget: Budget,
        watched: Container[Origin] = (),
        keep: int = 0,
        scope: Sequence[Binding] = (),
        listener: Listener | None = None,
        *,
        keeping: Keeping = "trails",
    ) -> Run:
        environment: PackedEnvironment = None
        for name, carried, value, unit in scope:
            assert isinstance(value, ClosureValue)
            source = unit.unit() if isinstance(unit, ClosureValue) else None
            environment = Cell(value.closure, environment, carried, name, source)  # type: ignore[arg-type]
        code = translate(term, watched)
        probes = Probes(listener, term, self._strategy) if listener else None
        run = _ValueRun if self._strategy == "value" else _NameRun
        return run(self._strategy, code, environment, trail, budget, keep, probes, keeping)

    def initial(self, trail: Trail, term: Term) -> State:
        translate(term)  # its closures may be handed to the normaliser, or to `start`
        if self._strategy == "value":
            return reference.initial(trail, term)
        return name_reference.initial(trail, term, self._strategy)


class _LoopRun(Loop, Run):
    def result(self) -> tuple[Trail, Value]:
        return self.trail, values_of(self.strategy)(self.operands[0])

    def evaluated(self) -> list[Value]:
        return list(map(values_of(self.strategy), self.operands))

    def lookout(self) -> Lookout:
        return CycleLookout(self)

    def evaluations(self) -> Iterator[Evaluation]:
        return (_LoopEvaluation(self, record) for record in self.records)

    def open_terms(self) -> Iterator[Term]:
        return frames.open_terms(self.redex, self.chain, self.frame)

    def open_definitions(self) -> Iterator[Ref]:
        return frames.open_definitions(self.frame)


class _ValueRun(ValueLoop, _LoopRun):
    pass


class _NameRun(NameLoop, _LoopRun):
    pass


class _LoopEvaluation(Evaluation):
    """It is apart from its record, since a record that held its loop would make a cycle."""

    def __init__(self, loop: Loop, record: WatchRecord) -> None:
        self._loop, self._record = loop, record
        self.place, self.started_at = record.place, record.started_at
        self._value = values_of(loop.strategy)

    def steps(self) -> Counts:
        end = self._record.finished_at or self._loop.steps
        return Counts(*(late - early for early, late in zip(self.started_at, end, strict=True)))

    def result(self) -> tuple[Trail, Value] | None:
        value = self._record.value
        return None if value is None else (as_trail(self._record.chain), self._value(value))

    def so_far(self, reader: ReadBack, budget: Budget) -> tuple[Trail, Term]:
        trail, term = paused_term(self._loop, self._record.frame, reader, budget)
        return trail, reader.with_indices(term) if self._loop.strategy == "normal" else term

    def inherited_trail(self, term: Term) -> Trail:
        return environment_trail(term, self._record.environment, self._loop.lookup)

    def variable(self, index: int) -> Binding:
        cell = self._loop.lookup.cell(self._record.environment, index)
        unit = unit_of(cell)
        return Binding(
            "", trail_of(cell), self._value(cell[0]), self._value(unit) if unit else None
        )

    def first_seen(self) -> Trail | None:
        return first_seen(self._record.chain)
