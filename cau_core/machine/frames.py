"""The tuned loop's stack, which merges the paper's stack and dump, and what can be read off it.

A frame is `(tag, x, y, chain, site, rest)`: `chain` is the trail of the waiting node `site`.
The comments give `x` and `y`.
"""

from collections.abc import Iterator

from cau_core.calculus.budget import Budget
from cau_core.calculus.terms import Iteration, Ref, Term
from cau_core.calculus.trails import R, Trail, congruence, then

from .code import Operand
from .log import Chain, as_trail

LoopFrame = tuple[int, Operand, Operand, Chain, Operand, Operand]

IN_ARGUMENT = 0  # the function, its chain
IN_FUNCTION = 1  # the argument's code, the environment
IN_REPEAT = 2  # the function, how many applications wait
IN_UNIT = 3  # the body's code, the environment
IN_BANG = 4  # the environment, if the run keeps evidence
IN_BRANCH = 5  # the finished branches as (closure, chain), the environment
IN_DEFINITION = 6  # it only marks the use: the current chain is carried in and out
IN_WATCHED = 7  # the `WatchRecord` to fill in
AT_TOP = 8
IN_PROBE = 9  # as IN_DEFINITION, for a term or a body whose end a listener hears
# Only the lazy strategies have these. Their IN_ARGUMENT has a normal form for its function.
IN_HEAD = 10  # the argument
IN_ARGUMENT_TO_KEEP = 11  # the suspension
IN_BODY = 12  # the variable; for a let-bang, the unit's normal form and chain

UNSEEN = (IN_DEFINITION, IN_WATCHED, IN_PROBE, IN_ARGUMENT_TO_KEEP)  # they are no part of the term
_FRAMES_SEARCHED = 200

TOP: LoopFrame = (AT_TOP, None, None, None, None, None)


def gather(
    trail: Trail, frame: LoopFrame, budget: Budget, stop: LoopFrame | None = None
) -> tuple[Trail, LoopFrame]:
    """Figure 6: the trail around `trail` up to the nearest bang, the top or `stop`.

    It also gives the frame at which it ended.
    """
    while True:
        tag, _, times, chain, _, rest = frame
        if tag in (IN_BANG, AT_TOP) or frame is stop:
            return trail, frame
        budget.spend(times if tag == IN_REPEAT and trail is not R else 1)
        trail, frame = then(as_trail(chain), around(frame, trail)), rest


def around(frame: LoopFrame, trail: Trail) -> Trail:
    """The congruence for the frame's node, with `trail` in its hole."""
    tag, x, y, _, _, _ = frame
    if tag == IN_ARGUMENT:
        return congruence("app", as_trail(y), trail)
    if tag in (IN_FUNCTION, IN_HEAD):
        return congruence("app", trail, R)
    if tag == IN_REPEAT and trail is not R:
        for _ in range(y):
            trail = congruence("app", R, trail)
    elif tag == IN_UNIT:
        return congruence("let", trail, R)
    elif tag == IN_BODY:
        return congruence("let", as_trail(y[1]), trail) if y else congruence("lam", trail)
    elif tag == IN_BRANCH:
        done = [as_trail(branch_chain) for _, branch_chain in x]
        return congruence("tb", *done, trail, *[R] * (8 - len(done)))
    return trail


def consumer(frame: LoopFrame) -> int:
    """The tag of the first frame that is part of the term. In normal order the others hold it."""
    tag: int = frame[2] if frame[0] in UNSEEN else frame[0]
    return tag


def forbid_keeping(frame: LoopFrame) -> None:
    """The arguments between an inspection and its bang depend on the history."""
    while frame[0] != IN_BANG:
        if frame[0] == IN_ARGUMENT_TO_KEEP:
            frame[1][4] = False
        frame = frame[5]


def open_definitions(frame: LoopFrame) -> Iterator[Ref]:
    """The uses of definitions that are being evaluated, innermost first."""
    while frame is not None:
        if frame[0] == IN_DEFINITION:
            yield frame[4]
        frame = frame[5]


def nearest_definition(frame: LoopFrame) -> Ref | None:
    """The innermost of those, unless it is far away."""
    for _ in range(_FRAMES_SEARCHED):
        if frame[0] in (IN_DEFINITION, AT_TOP):
            use: Ref | None = frame[4]
            return use
        frame = frame[5]
    return None


def open_terms(redex: Term, chain: Chain, frame: LoopFrame) -> Iterator[Term]:
    """The terms whose evaluation has begun and not ended, innermost first.

    A call in tail position leaves no frame, but its contraction is still in the chain.
    """
    site = redex
    while frame is not None:
        if site is not None and not isinstance(site, Iteration):
            yield site
        while chain is not None:
            if len(chain) > 2 and not isinstance(chain[-1], Iteration):
                yield chain[-1]
            chain = chain[0]
        _, _, _, chain, site, frame = frame
