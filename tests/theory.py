"""What the tests of the theorems share."""

from cau_core.calculus import eager
from cau_core.calculus.budget import Budget, unlimited
from cau_core.calculus.nodes import plug
from cau_core.calculus.permutation import tau_normal
from cau_core.calculus.sigma import sigma_tau_normal


def spelling(node):
    """Equal for terms that are the same symbol by symbol, bound names aside."""
    words, pending = [], [node]
    while pending:
        node = pending.pop()
        words.append(f"{node.kind}{getattr(node, 'index', getattr(node, 'distance', ''))}")
        pending += reversed(node.children)
    return " ".join(words)


def normal(term):
    return sigma_tau_normal(term, Budget(200_000))


def rewrite_at_random(random, term, *systems):
    """Until no rule applies. Gives the result, and the rules that fired."""
    fired = set()
    while options := [each for system in systems for each in system.within(term, unlimited())]:
        chosen = random.choice(options)
        fired.add(chosen.rule)
        term = plug(chosen.context, chosen.result)
    return term, fired


def eager_step(context, redex):
    return tau_normal(plug(context, eager.contract(context, redex, unlimited())), unlimited())


def eager_reducts(term):
    return [eager_step(*place) for place in eager.redexes(term, unlimited())]
