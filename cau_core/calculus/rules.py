"""The τ-rules (section 2) and the σ-rules (section 3 and Figure 2), each with a name."""

from collections.abc import Callable, Iterator

from .patterns import Pattern, Rule, System
from .terms import CONGRUENCE_OF
from .trails import ARITY


def _constructor(kind: str) -> Callable[..., Pattern]:
    return lambda *parts: (kind, *parts)


t, local, bang, cons = map(_constructor, ("t", "local", "bang", "cons"))
closure, compose, erase, extract = map(_constructor, ("closure", "compose", "erase", "extract"))
r, one, lifted, identity, lift = ("r",), ("one",), ("lifted",), ("identity",), ("shift",)


def _vector(name: str, congruence: str) -> list[Pattern]:
    return [f"{name}{position}" for position in range(ARITY[congruence])]


def _tau() -> Iterator[Rule]:
    yield Rule("τ local-r", local(r, "M"), "M")
    yield Rule("τ local-local", local("q", local("p", "M")), local(t("q", "p"), "M"))
    yield Rule("τ bang", bang("q", local("p", "M")), bang(t("q", "p"), "M"))
    yield Rule("τ t-r", t("q", r), "q")
    yield Rule("τ r-t", t(r, "q"), "q")
    yield Rule("τ t-t", t(t("q", "p"), "o"), t("q", t("p", "o")))
    # The other rules have one shape for each of lam, app, let and tb.
    for term, c in CONGRUENCE_OF.items():
        ms, qs, ps = (_vector(name, c) for name in "Mqp")
        for i, m in enumerate(ms):
            inside = [local("q", m) if other == m else other for other in ms]
            outside = ["q" if other == m else r for other in ms]
            name = f"τ {c}-out" + (f"-{i + 1}" if len(ms) > 1 else "")
            yield Rule(name, (term, *inside), local((c, *outside), (term, *ms)))
        merged = (c, *map(t, qs, ps))
        yield Rule(f"τ {c}-r", (c, *[r] * len(qs)), r)
        yield Rule(f"τ {c}-{c}", t((c, *qs), (c, *ps)), merged)
        yield Rule(f"τ {c}-{c}-t", t((c, *qs), t((c, *ps), "o")), t(merged, "o"))


def _sigma() -> Iterator[Rule]:
    under_binder = cons(one, compose("s", lift))
    yield Rule("σ var-id", closure(one, identity), one)
    yield Rule("σ var-cons", closure(one, cons("M", "s")), "M")
    yield Rule("σ lam", closure(("lambda", "M"), "s"), ("lambda", closure("M", under_binder)))
    yield Rule(
        "σ let",
        closure(("unpack", "M", "N"), "s"),
        ("unpack", closure("M", "s"), closure("N", under_binder)),
    )
    for name, term, ms in (("app", "apply", ["M", "N"]), ("tb", "inspect", _vector("M", "tb"))):
        yield Rule(f"σ {name}", closure((term, *ms), "s"), (term, *(closure(m, "s") for m in ms)))
    yield Rule("σ bang", closure(bang("q", "M"), "s"), bang("q", closure("M", "s")))
    yield Rule("σ local", closure(local("q", "M"), "s"), local("q", closure("M", "s")))
    yield Rule("σ closure", closure(closure("M", "s"), "u"), closure("M", compose("s", "u")))
    yield Rule("σ id-left", compose(identity, "s"), "s")
    yield Rule("σ lift-id", compose(lift, identity), lift)
    yield Rule("σ lift-cons", compose(lift, cons("M", "s")), "s")
    yield Rule("σ map", compose(cons("M", "s"), "u"), cons(closure("M", "u"), compose("s", "u")))
    yield Rule("σ assoc", compose(compose("s", "u"), "v"), compose("s", compose("u", "v")))

    for name, term_without_trail in (("var", one), ("lifted", lifted), ("bang", bang("q", "M"))):
        yield Rule(f"σ erase-{name}", erase(term_without_trail), term_without_trail)
        yield Rule(f"σ extract-{name}", extract(term_without_trail), r)
    yield Rule("σ erase-local", erase(local("q", "M")), erase("M"))
    yield Rule("σ extract-local", extract(local("q", "M")), t("q", extract("M")))
    for term, c in CONGRUENCE_OF.items():
        ms = _vector("M", c)
        yield Rule(f"σ erase-{c}", erase((term, *ms)), (term, *map(erase, ms)))
        yield Rule(f"σ extract-{c}", extract((term, *ms)), (c, *map(extract, ms)))


TAU_RULES, SIGMA_RULES = tuple(_tau()), tuple(_sigma())
TAU, SIGMA = System(TAU_RULES), System(SIGMA_RULES)
