"""The compact form in which the tuned loop keeps a trail: one tuple a contraction.

A chain is one of
    None                                      r
    (before, function, argument, site)        before; app(function, argument); beta
    (before, unit, unit's trail, Let)         before; let(unit, r); beta!; q_{N,e,V}
    (None, trail, Bang)                       what the bang captures of its one variable's trail
    (before, trail)                           before; trail
    (before, [chain])                         before; chain, which `shared` may replace by its `Log`
where `before`, `function`, `argument` and `unit` are chains, and `site` is the redex's term.
A `function` or a `unit` that is None is left out, which saves a fifth of the memory.
A walk of a chain does not look for sharing. To share a long one, a `Log` wraps it as a `Trail`.
"""

from collections.abc import Sequence
from typing import Any

from cau_core.calculus.budget import Budget
from cau_core.calculus.terms import Bang, Let, Term
from cau_core.calculus.trails import Contraction, Counts, Delayed, R, Trail, congruence, then

from .extraction import single_use, unpacked_trail

Chain = Any

_LINKS_AT_A_TIME = 32
_FEWEST_NOTED = 32  # a shorter chain is quick to count, so its count is not stored
_LINKS_PER_WORK = 8  # passing over a link is much cheaper than the usual unit of work


def as_trail(chain: Chain) -> Trail:
    if chain is None:
        return R
    return shared(chain[1]) if len(chain) == 2 and chain[0] is None else Log(chain)


def shared(held: Trail | list[Chain]) -> Trail:
    """Call by need holds an argument's chain in a list, so that only a second use makes a `Log`."""
    if not isinstance(held, list):
        return held
    if type(held[0]) is tuple:
        held[0] = Log(held[0])
    trail: Trail = held[0]
    return trail


def in_full(link: Chain) -> Chain:
    """A contraction's link with all four places."""
    return link if len(link) == 4 else (link[0], None, link[1], link[2])


def first_seen(chain: Chain) -> Trail | None:
    """What the earliest inspection saw, of those that are links of the chain itself."""
    seen = None
    while chain is not None:
        if len(chain) == 2 and isinstance(chain[1], Contraction) and chain[1].seen is not None:
            seen = chain[1].seen
        chain = chain[0]
    return seen


def repeated(times: int, site: Term) -> Chain:
    """Of that many calls, each in the argument of the next, whose bodies take no step."""
    chain: Chain = None
    for _ in range(times):
        chain = (None, chain, site)
    return chain


def beta_links(trail: Trail | Chain) -> list[Chain] | None:
    """A short chain's links, newest first, if each is a `beta` with no empty part but None."""
    chain = trail if type(trail) is tuple else trail._chain if isinstance(trail, Log) else None
    links: list[Chain] = []
    while chain is not None:
        if len(chain) == 2 or len(links) > _LINKS_AT_A_TIME or type(chain[-1]) in (Let, Bang):
            return None
        if ((part := chain[1]) and len(part) == 2) or (
            len(chain) == 4 and (part := chain[2]) and len(part) == 2
        ):
            return None
        links.append(chain)
        chain = chain[0]
    return links


def plain_log(chain: Chain, start: Trail, steps: int, inspections: int = 0) -> Trail:
    """For a chain that is known to add that many steps to those of `start`, and no `beta!`."""
    if not steps or (start is R and steps < _FEWEST_NOTED):
        return as_trail(chain)
    if inspections:
        return _InspectedLog(chain, start, Counts(steps - inspections, 0, inspections))
    return _PlainLog(chain, start, steps)


class Log(Delayed):
    __slots__ = ("_chain",)

    def __init__(self, chain: Chain) -> None:
        # A run may make millions, so it sets the fields itself.
        self.kind, self.parts, self.is_normal, self._chain = "delayed", (), False, chain
        self.head = self.counts = None
        self.empty = False if len(chain) > 2 else None

    def compute(self, budget: Budget) -> Trail:
        links, chain = [], self._chain
        while chain is not None:
            links.append(chain)
            chain = chain[0]
        budget.spend(1 + len(links) // _LINKS_PER_WORK)
        return _expand(links, len(links))

    def summands(self, budget: Budget) -> tuple[Counts, Sequence[Trail]]:
        if self.parts:
            return super().summands(budget)
        return _tally([self._chain], budget)


class _PlainLog(Log):
    __slots__ = ("_betas", "_start")

    def __init__(self, chain: Chain, start: Trail, betas: int) -> None:
        self.kind, self.parts, self.is_normal, self._chain = "delayed", (), False, chain
        self.head = self.counts = None
        self.empty = False
        if type(start) is _PlainLog:  # so a history that is passed on is counted at once
            betas, start = start._betas + betas, start._start
        self._start: Trail = start
        self._betas: int = betas

    def summands(self, budget: Budget) -> tuple[Counts, Sequence[Trail]]:
        return Counts(self._betas), (self._start,)


class _InspectedLog(Log):
    __slots__ = ("_own", "_start")

    def __init__(self, chain: Chain, start: Trail, own: Counts) -> None:
        super().__init__(chain)
        self._start, self._own = start, own

    def summands(self, budget: Budget) -> tuple[Counts, Sequence[Trail]]:
        return self._own, (self._start,)


class _Remainder(Delayed):
    """The newest `size` links of a chain, which are listed newest first."""

    __slots__ = ("_links", "_size")

    def __init__(self, links: list[Chain], size: int) -> None:
        super().__init__()
        self._links = links
        self._size = size

    def compute(self, budget: Budget) -> Trail:
        return _expand(self._links, self._size)

    def summands(self, budget: Budget) -> tuple[Counts, Sequence[Trail]]:
        if self.parts:
            return super().summands(budget)
        return _tally([self._links[0]], budget, stop=self._links[self._size])


def _expand(links: list[Chain], size: int) -> Trail:
    later = max(size - _LINKS_AT_A_TIME, 0)
    trail: Trail = _Remainder(links, later) if later else R
    for link in links[later:size]:
        if len(link) == 2:
            trail = then(shared(link[1]), trail)
            continue
        _, left, right, site = in_full(link)
        if type(site) is Bang:
            trail = then(single_use(site, right), trail)
            continue
        if type(site) is Let:
            trail = then(unpacked_trail(site.body, right), trail)
            inside, kind = congruence("let", as_trail(left), R), "beta!"
        else:
            inside, kind = congruence("app", as_trail(left), as_trail(right)), "beta"
        trail = then(inside, then(Contraction(kind, site.origin), trail))
    return trail


def _tally(pending: list[Chain], budget: Budget, stop: Chain = None) -> tuple[Counts, list[Trail]]:
    """Counts chains without making a `Trail` of each link."""
    betas = unpacks = 0
    others: list[Trail] = []
    link = None
    while True:  # Python 3.11 specialises `while True` within one call, unlike `while test`
        if link is None or link is stop:
            if not pending:
                break
            link = pending.pop()
        elif len(link) == 2:
            link, trail = link
            if type(trail) is list:
                trail = trail[0]
            (pending if type(trail) is tuple else others).append(trail)
        else:
            if len(link) == 3:
                link, right, site = link
            else:
                link, left, right, site = link
                pending.append(left)
            if type(site) is Let:
                unpacks += 1
                if right is not R and site.body.exposed:
                    others.append(unpacked_trail(site.body, right))
            elif type(site) is Bang:
                others.append(right)
            else:
                betas += 1
                if link is None:
                    link = right
                elif right is not None:
                    pending.append(right)
    budget.spend((betas + unpacks) // _LINKS_PER_WORK)
    return Counts(betas, unpacks, 0), others
