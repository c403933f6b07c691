"""Random programs and terms. Hypothesis supplies the seed."""

import itertools
import re
from random import Random

from hypothesis import strategies

from cau_core.calculus import sigma
from cau_core.calculus.terms import App, Bang, Inspect, Lam, Let, Local, Var, numeral
from cau_core.calculus.trails import ARITY, CONTRACTIONS, LABELS, Contraction, R, Trail
from cau_core.evaluation.loaded_program import Program
from cau_core.program.limits import FirstPassLimits
from cau_core.syntax.tokens import tokenise
from support import text

randoms = strategies.randoms(use_true_random=True)
QUICK = FirstPassLimits(max_steps=2_000, max_numeral=1_000)
NAMES = ("x", "y", "z", "x'", "α")  # few, so that they shadow each other


def trail(random, depth=2, extracts=False):
    if extracts and random.random() < 0.15:
        return sigma.Extract(sigma_term(random, depth))
    kinds = ["t", "t", "app", "app", "lam", "let"] + ["tb"] * (depth == 1)
    if not depth or random.random() < 0.3:
        return R if random.random() < 0.4 else Contraction(random.choice(CONTRACTIONS))
    kind = random.choice(kinds)

    def step():
        return Trail(kind, tuple(trail(random, depth - 1, extracts) for _ in range(ARITY[kind])))

    if depth == 1 and random.random() < 0.15:  # two neighbours that τ merges
        return Trail("t", (step(), Trail("t", (step(), trail(random, 0)))))
    return step()


def sigma_term(random, depth=3, operators=True):
    """Any term of CAU⁻σ, open or closed; without `operators`, of CAU⁻."""

    def part():
        return sigma_term(random, depth - 1, operators)

    def history():
        return trail(random, min(depth - 1, 2), operators)

    if depth <= 0:
        return Var(random.randrange(3))
    shapes = [
        lambda: Lam("x", part()),
        lambda: App(part(), part()),
        lambda: Let("x", part(), part()),
        lambda: Bang(history(), part()),
        lambda: Local(history(), part()),
        lambda: Local(history(), part()),
        lambda: Inspect([part() if random.random() < 0.2 else Var(0) for _ in LABELS]),
    ]
    if operators:
        shapes += [lambda: sigma.Erase(part())]
        shapes += [lambda: sigma.close(part(), substitution(random, depth - 1))] * 3
    return random.choice(shapes)()


def substitution(random, depth):
    if depth <= 0 or random.random() < 0.15:
        return sigma.Shift(random.randrange(3))
    if random.random() < 0.7:
        return sigma.Cons(sigma_term(random, depth - 1), substitution(random, depth - 1))
    return sigma.compose(substitution(random, depth - 1), substitution(random, depth - 1))


def untyped_term(random, depth=4, scope=2):
    """Rich in redexes, with no trail and two free variables. It may stick, or never end."""

    def part(binders=0):
        return untyped_term(random, depth - 1, scope + binders)

    def variable():
        return Var(random.choice([0, random.randrange(scope)]))

    def twice():
        return Lam("x", App(Var(0), Var(0)))

    if depth <= 0:
        return random.choice([variable] * 6 + [twice, lambda: numeral(random.randrange(4))])()
    shapes = [
        lambda: Lam("x", part(1)),
        lambda: App(part(), part()),
        lambda: App(variable(), part()),
        lambda: App(Lam("x", part(1)), part()),
        lambda: App(Lam("x", part(1)), part()),
        lambda: App(twice(), random.choice([part, part, twice])()),
        lambda: Bang(R, part()),
        lambda: Let("x", part(), part(1)),
        lambda: Let("x", Bang(R, part()), part(1)),
        lambda: Inspect([part() if random.random() < 0.1 else variable() for _ in LABELS]),
    ]
    return random.choice(shapes)()


def source(random, depth=4, inspections=True):
    """A closed program. It tells functions from units most of the time, so that few runs stick."""

    def make(wants_unit, depth, scope, in_bang):
        def part(unit=False, bound=None, bang=in_bang):
            return f"({make(unit, depth - 1, scope | (bound or {}), bang)})"

        wants_unit ^= random.random() < 0.01
        variables = [name for name, is_unit in scope.items() if is_unit == wants_unit]
        if depth <= 0 or random.random() < 0.08:
            if variables and random.random() < 0.8:
                return random.choice([*variables, variables[-1]])
            leaf = random.choice(["\\x. x", "\\x y. x", "2", "(\\x. x) (\\y. y)"])
            return f"!({leaf})" if wants_unit else leaf
        name, roll = random.choice(NAMES), random.random()
        if roll < 0.08 and depth > 1:  # a bang that captures what was unpacked
            unit, body = f"!(\\_. {name} {name})", part(wants_unit, {name: False})
            return f"let !{name} = !((\\a. a) {part(bang=True)}) in (\\_. {body}) {unit}"
        if roll < 0.3:
            return f"let !{name} = {part(True)} in {part(wants_unit, {name: False})}"
        if roll < 0.45:
            takes_unit = random.random() < 0.3
            return f"(\\{name}. {part(wants_unit, {name: takes_unit})}) {part(takes_unit)}"
        if roll < 0.48:
            return f"[{text(trail(random))}] |> {part(wants_unit)}"
        if wants_unit:
            written = f"[{text(trail(random, 1))}]" if roll < 0.55 else ""
            return f"!{written} {part(bang=True)}"
        if roll < 0.68 and inspections and (in_bang or random.random() < 0.05):
            label, other = random.sample(LABELS, 2)
            small = make(False, min(depth - 1, 1), scope, in_bang)
            inspection = f"inspect {{ {label} => {small}, {other} => \\a b. a, _ => \\a. a }}"
            return inspection if roll < 0.62 else f"(\\_. {inspection}) inspect {{ _ => \\a. a }}"
        if roll < 0.8:
            return f"\\{name}. {part(False, {name: False})}"
        return f"{part()} {part()}"

    body = make(random.random() < 0.5, depth, {}, True)
    return f"!({body})" if random.random() < 0.7 else body


def sharing_source(random):
    """A program in a bang whose arguments are used several times, and may inspect it."""

    def make(depth, scope):
        roll = random.random()
        if depth <= 0:
            return random.choice([*scope, *scope, "id", "(id id)", "(id id id)"])
        name, first = f"v{len(scope)}", make(depth - 1, scope)
        if roll < 0.45:
            return f"((\\{name}. {name} ({make(depth - 1, [*scope, name, name])} {name})) {first})"
        if roll < 0.6:
            return (
                f"(inspect {{ t | app | let => \\a _. a, lam => id, tb => id, _ => id }} {first})"
            )
        if roll < 0.75:
            return f"(let !{name} = !({first}) in {make(depth - 1, [*scope, name])})"
        return f"({first} {make(depth - 1, scope)})"

    return f"!{make(3, [])}"


def typable_source(random, depth=4, names=()):
    """A closed term that is often typed, and sometimes sticks. It may use these definitions."""

    def make(depth, parameters, unpacked):
        def part(parameters=parameters, unpacked=unpacked):
            return f"({make(depth - 1, parameters, unpacked)})"

        name, roll = f"v{depth}", random.random()
        if depth <= 0:
            leaves = [*names, *names, "id", "const", "2", "succ", "!1"]
            return random.choice(random.choice([parameters, unpacked, unpacked, leaves]) or leaves)
        if roll < 0.3:
            unit = random.choice([f"!{part(())}", f"id !{part(())}", *parameters[-1:], part()])
            return f"let !{name} = {unit} in {part(unpacked=(*unpacked, name))}"
        if roll < 0.45:
            return f"(\\{name}. {part((*parameters, name))}) {part()}"
        if roll < 0.7:
            return f"!{part(parameters if random.random() < 0.1 else ())}"
        if roll < 0.74:
            nine = "\\a _ _ _ _ _ _ _ _. a"
            return f"inspect {{ t | app | let => const, lam => id, tb => {nine}, _ => {part(())} }}"
        if roll < 0.84:
            return f"\\{name}. {part((*parameters, name))}"
        return f"{part()} {part()}"

    return make(depth, (), ())


# These are definitions, parameters and names of the prelude alike, so that they hide each other.
SHARED_NAMES = ("true", "false", "id", "const", "a", "f")
_PRELUDE_TEXTS = ("true = \\a _. a", "id = \\x. x", "const = \\a _. a", "false = \\_ b. b")
_LEAVES = ("(\\a _. a)", "(\\x. x)", "(\\_ b. b)", "(iszero 0)", "(succ 1)", "1", "2", "pair")


def tangled_file(random, mistakes=False):
    """Texts repeat, names hide each other, and a numbered comment may follow any token.

    With `mistakes` it also has wrong assertions, stuck terms and a product of 1,200.
    """
    defined = ["true", "false", "id", "const"]
    written = []

    def atom(depth, scope):
        if depth > 0 and random.random() < 0.7:
            return f"({term(depth - 1, scope)})"
        return random.choice(random.choice([_LEAVES, defined, scope or defined, scope or _LEAVES]))

    def term(depth, scope):
        name, roll = random.choice(SHARED_NAMES), random.random()
        if mistakes and random.random() < 0.12:
            return random.choice(["(!id) 1", "let !a = \\x. x in a", "id steps", "times 40 30"])
        if roll < 0.14:
            return f"[ti] |> \\{name}. {atom(depth - 1, [*scope, name])}"
        if roll < 0.3:
            return f"\\{name}. {term(depth - 1, [*scope, name])}"
        if roll < 0.5 and depth > 0:
            bang = random.choice(["", "", "!"])
            body = term(depth - 1, [*scope, name])
            return f"let {bang}{name} = {bang}{atom(depth, scope)} in {body}"
        return " ".join(atom(depth, scope) for _ in range(random.choice([1, 2, 2, 3])))

    def item(is_late):
        roll = random.random()
        if written and roll < 0.25:
            return random.choice(written)
        if not is_late and roll < 0.45:
            return random.choice(_PRELUDE_TEXTS)
        if not is_late and roll < 0.85:
            name = random.choice(SHARED_NAMES)
            text = f"{name} = {term(random.randrange(3), [])}"
            defined.extend([name] * 3)
            return text
        if mistakes and random.random() < 0.05:
            return f"{atom(0, [])} steps"
        if mistakes and random.random() < 0.3:
            return f"assert {term(1, [])} == {random.choice(['', '![ti] '])}{term(0, [])}"
        return random.choice([f"!({term(2, [])})", f"!(\\x. x) {atom(0, [])}", term(2, [])])

    for number in range(7):
        written.append(item(is_late=number > 3))
    return commented(random, written)


def quick_tangled_files(count, mistakes=False):
    """With their generators. One that reaches a limit would take a second for each request."""
    for seed in itertools.count():
        source = tangled_file(random := Random(seed), mistakes)
        outcomes = Program(source, "<test>", QUICK, is_file=False).run()
        if not any(outcome.hit_limit or outcome.note for _, outcome in outcomes):
            yield random, source
            if not (count := count - 1):
                return


def commented(random, items):
    numbers, density, parts = itertools.count(), random.choice([0, 0.03, 0.2]), []
    for item in items:
        last = 0
        for token in tokenise(item):
            # A definition's name and its `=` must share a line.
            if last and token.text != "=" and random.random() < density:
                parts.append(random.choice([" ", "\n"]) + f"-- c{next(numbers)}\n  ")
            parts.append(item[last : token.end])
            last = token.end
        remark = random.choice(["", "", " -- c{}", " -- => c{}", " -- => 9 · 1 step -- c{}"])
        parts.append(remark.format(next(numbers)) + "\n")
    return "".join(parts)


STRAY = [
    *'()[]{}!\\.,;|=_"#λι▷\t\r\n\f\0😀𝑥\u2028\u0085\ufeff\u0301',
    *("let ", " in ", "--", "=>", "==", "|>", "\r\n", "\n  ", "import ", "assert ", "inspect {"),
]


def mutated(random, text):
    for _ in range(random.randint(1, 6)):
        start = random.randint(0, len(text))
        end = start + random.choice([0, 0, 1, 3, 40])
        source = random.randint(0, len(text))
        new = random.choice(["", random.choice(STRAY), text[source : source + 20]])
        text = text[:start] + new + text[end:]
    return text[: random.randint(0, len(text))] if random.random() < 0.3 else text


def lines_of(text):
    return re.split(r"\r\n|\r|\n", text)


_LIBRARY = """\
leaf = λl n. l
node = λa x b l n. n a x b
push = λh t c n. c h (t c n)
none = λc n. n
down = fix (λdown n. iszero n (λ_. nil) (λ_. cons n (down (pred n))) id)
size = fix (λsize t. t (λ_. 0) (λa _ b _. succ (plus (size a) (size b))) id)
twice = λf x. f (f x)
marked = λx. ![ti] x
both = λu v. let !a = u; !b = v in !pair a b
"""
_FORMS = {
    "number": [
        "0", "1", "3", "succ {number}", "pred {number}", "plus {number} {number}", "size {tree}",
        "times {number} {number}", "length {list}", "{function} {number}",
        "fst (pair {number} {any})",
        "{number} {function} {number}", "let n = {number} in plus n n", "let !n = !{number} in n",
        "{truth} (λ_. {number}) (λ_. {number}) id", "15 (λn. succ n) {number}",
    ],
    "truth": ["true", "false", "iszero {number}", "not {truth}", "leq {number} {number}"],
    "list": ["nil", "down {number}", "cons {number} {list}", "map {function} {list}"],
    "tree": ["leaf", "node {tree} {any} {tree}"],
    "function": [
        "succ", "λn. times n n", "plus {number}", "compose {function} {function}", "const {number}",
        "twice {function}", "let k = {number} in λn. plus k n", "fix (λ_ n. {function} n)",
    ],
    "unit": ["!1", "marked {any}", "both {unit} {unit}", "!pair {number} steps"],
    "any": [
        "id", "down", "{number}", "{truth}", "{list}", "{tree}", "{function}", "{unit}",
        "pair {any} {any}", "push {any} (push {any} none)", "map {function}", "node {tree}",
        "fold (λh. push h) none {list}", "λid. pair id {any}", "λp. p {truth} {any}",
    ],
}  # fmt: skip
_HIDING = ("false = λx y. y", "pair = 1", "true = 0", "cons = pair", "plus = times", "id = 2")


def everyday_file(random, hides=False):
    """Definitions as a student writes them, and a last line that uses them and does not stick."""

    def make(kind, depth):
        forms = _FORMS[kind] if depth else [form for form in _FORMS[kind] if "{" not in form]
        fill = lambda hole: f"({make(hole[1], depth - 1)})"  # noqa: E731
        return re.sub(r"\{(\w+)\}", fill, random.choice(forms))

    statement = make(random.choice(["any", "any", *_FORMS]), 3)
    if not hides:
        return _LIBRARY + statement
    hiding = "\n".join(random.sample(_HIDING, 2))
    return f"{_LIBRARY}it = {statement}\n{hiding}\nit"
