from pathlib import Path

import pytest
from open_file import OpenFile

from cau_core.ide.debugger import DebugRun, Demands, breakpoint_at, breakpoints_on
from cau_core.ide.places import Refused
from support import OMEGA


class Run:
    def __init__(self, source, **settings):
        self.file = file = OpenFile(source, **settings)
        self.run, self.breakpoints = DebugRun(file.module, file.selection.start, file.settings), []
        self.output = []
        file.finish(self.run.start())

    def move(self, *motions):
        for motion in motions:
            stop = self.file.finish(self.run.move(motion, self.breakpoints))
            self.output += stop.output
            while stop.reason == "moving":
                stop = self.file.finish(self.run.move(None, self.breakpoints))
                self.output += stop.output
        return stop

    def break_at(self, part, **demands):
        self.breakpoints.append(
            (self.file.module, self.file.span_of(part).start, Demands(**demands))
        )

    def top(self):
        ((title, (module, span)),), _ = self.file.finish(self.run.stack(0, 1))
        is_here = module is self.file.module
        return title.split(":")[0], self.file.covered(span) if is_here else Path(module.name).name

    def variables(self, scope):
        (found,) = (each for each in self.file.finish(self.run.scopes(0)) if each.name == scope)
        return {part.name: part.text for part in found.parts}

    def evaluate(self, text):
        return self.file.finish(self.run.evaluate(0, text))


def test_into_over_out_and_back():
    run = Run("«»!pair (succ 1) (succ 2)")
    run.move("into", "into")
    assert run.top() == ("rule 1", "pair (succ 1)")
    run.move("over")
    assert run.top() == ("rule 1", "succ 2")
    run.move("back")
    assert run.top() == ("rule 3", "prelude.cau")
    run.move("out")
    assert run.top() == ("rule 7", run.file.text)
    assert run.move("onward") == ("value", "!(pair 2 3)", ())
    assert run.move("rewind").reason == "start"


def test_breakpoints_both_ways_and_the_environment():
    run = Run("f = \\n. succ n\n«»let !two = !(succ 1) in !pair (f two) (f 7)")
    run.break_at("f =")
    run.break_at("f 7")
    assert run.move("onward").reason == "breakpoint"
    assert (run.top(), run.variables("Environment")) == (
        ("rule 1", "succ n"),
        {"n": "2"},
    )
    run.move("onward")
    assert run.variables("Environment") == {"two": "2 · trail beta"}
    assert run.variables("Dump")["1"].startswith("pair 3 · trail ")
    run.move("onward")
    assert run.variables("Environment") == {"n": "7"}
    run.move("rewind", "rewind")
    assert run.variables("Environment") == {"n": "2"}


def test_variables_and_the_stack_have_the_names_of_the_program():
    source = "walk = fix (\\walk f list. f (head list))\n«»walk (plus 2) (cons (iszero 3) nil)"
    run = Run(source)
    run.break_at("f (head")
    run.move("onward")
    assert run.variables("Environment") == {"list": "cons false nil", "f": "plus 2", "walk": "walk"}
    while not run.top()[0].startswith("rule 2"):
        run.move("into")
    frames, _ = run.file.finish(run.run.stack(0, 2))
    assert [frame.title.split(" · ")[1:] for frame in frames] == [
        ["head (cons false nil)", "in walk"],
        ["f (head list)", "in walk"],
    ]


def test_a_hover_is_about_now_and_about_the_variable_that_is_pointed_at():
    run = Run("g = \\n. n\nf = \\n. plus n ((\\n. succ n) 9)\n«»pair (f 1) (f 7)")
    run.break_at("succ n")
    run.move("onward", "onward")

    def hover(part):
        where = run.file.module, run.file.span_of(part).start
        return run.file.finish(run.run.hover(0, where)).text

    assert hover("n ((") == hover("n. plus") == "n ⇒ 7 · no steps"
    assert hover("n) 9").startswith("n ⇒ 9")
    assert hover("succ") == "succ n ⇒ 10 · 1 step: 1 beta"
    assert hover("n\nf =") == "n has no value where the run stands now."


def test_it_follows_the_strategy_of_its_statement():
    run = Run("#strategy need\nf = \\x. x (x 1)\n«»!f (id id)")
    run.break_at("x 1")
    run.move("onward")
    assert run.variables("Environment") == {"x": "id"}
    run.move("into", "into")
    assert run.top()[0] == "rule 2"
    run.move("back")
    assert run.top() == ("rule 12", "x")
    assert run.evaluate("const x steps").text.startswith("id · ")
    assert run.move("onward") == ("value", "!1", ())
    run = Run("#strategy normal\n#free m\n«»\\x. (\\y. m y) x")
    run.break_at("m y")
    run.move("onward")
    assert run.variables("Machine")["term"].endswith("\\x. «m x»")
    assert run.variables("Environment") == {"y": "x", "x": "x"}
    with pytest.raises(Refused, match="#free"):
        Run("#free m\n«»id m")


def test_the_console_and_an_inspection_see_the_same_history():
    run = Run("«»!let !x = !(id 1) in (\\y. pair y steps) (succ x)")
    run.break_at("steps")
    run.move("onward")
    history = "beta!; app(r, app(r, beta); beta); beta; app(beta, r)"
    assert run.variables("Machine")["an inspection sees"] == history
    assert run.evaluate("steps").text.startswith("5 ")
    answer = run.evaluate("plus x y")
    assert answer.text == "3 · 2 steps: 2 beta"
    assert answer.parts[-1].text == "app(app(r, beta); beta, r); beta"
    for text, reason in [("z", "not defined"), ("(", "never|Expected"), ("(!x) 1", "audited unit")]:
        with pytest.raises(Refused, match=reason):
            run.evaluate(text)
    assert run.move("onward").message == "!(pair 2 5)"


@pytest.mark.parametrize(
    ("source", "reason", "part"),
    [
        ("id (!1) 2", "stuck-application", "`id (!1)` is an audited unit"),
        ("let !x = id id in x", "stuck-let", "needs an audited unit"),
        ("id steps", "inspection-locked", "outside every bang"),
        ("#strategy name\nid steps", "inspection-locked", "outside every bang"),
        ("#strategy need\nid (!1) 2", "stuck-application", "is an audited unit"),
        (OMEGA, "limit", "cau.maxSteps"),
    ],
)
def test_it_explains_why_it_stopped_and_can_go_back(source, reason, part):
    run = Run(f"«»{source}", max_steps=9_000)
    stop = run.move("onward")
    assert stop.reason == reason and part in stop.message
    assert run.move("back").reason == "step"


def test_an_edit_of_its_code_ends_the_run():
    run = Run("other = 0\nn = 1\n«»succ n")
    run.file.replace("other = 0", "\n\nother = 2")
    assert run.top() == ("rule 1", "succ n")
    run.file.replace("n = 1", "n = 2")
    with pytest.raises(Refused, match="has changed"):
        run.move("into")


def test_where_it_can_stop():
    file = OpenFile("f = \\n. «»succ (id n)\n")
    assert (
        file.covered(breakpoint_at(file.module, file.selection.start, Demands())) == "succ (id n)"
    )
    assert list(map(file.covered, breakpoints_on(file.module, 0))) == ["succ (id n)", "id n"]
    assert breakpoints_on(file.module, 1) == []
    with pytest.raises(Refused, match="no statement"):
        DebugRun(file.module, file.selection.start, file.settings)


COUNTING = r"""small = \k. leq k 2
down = fix (\down n. iszero n (\_. 0) (\_. down (pred n)) id)
«»down 5"""


def stops(strategy="value", **demands):
    """The values of `n` at which it stops, and what it prints."""
    run, found = Run(f"#strategy {strategy}\n{COUNTING}"), []
    run.break_at("iszero", **demands)
    while run.move("onward").reason == "breakpoint":
        found.append(int(run.file.finish(run.run.evaluate(0, "n")).text.split()[0]))
    return found, run.output


@pytest.mark.parametrize(
    ("demands", "expected"),
    [
        ({"condition": "eq n 3"}, [3]),
        ({"condition": " small n -- a comment"}, [2, 1, 0]),
        ({"condition": "small n", "strategy": "need"}, [2, 1, 0]),
        ({"hits": "2"}, [4]),
        ({"hits": ">= 5"}, [1, 0]),
        ({"hits": "% 2", "condition": "not (eq n 4)"}, [3, 1]),
    ],
)
def test_a_condition_and_a_hit_count(demands, expected):
    assert stops(**demands) == (expected, [])


def test_a_log_message_does_not_stop():
    assert stops(log="n is {n}, then {pred n}", hits="<3") == (
        [],
        ["n is 5, then 4", "n is 4, then 3"],
    )
    assert "`m` is not defined here" in stops(log="{m}", hits="1")[1][0]


@pytest.mark.parametrize(
    ("condition", "said"),
    [
        (OMEGA, "loop"),
        ("succ n", "gave `6`, which is neither `true` nor `false`"),
        ("!true", "gave `!true`"),
        ("(!n) 1", "has no value"),
    ],
)
def test_a_condition_that_fails_stops_the_run_and_says_why(condition, said):
    run = Run(COUNTING)
    run.break_at("iszero", condition=condition)
    assert run.move("onward").reason == "breakpoint"
    assert said in run.output[0]


def test_going_back_counts_no_hit_twice():
    run = Run(COUNTING)
    run.break_at("iszero", hits="3")
    for motions in (["onward"], ["onward", "rewind"], ["rewind", "onward"]):
        assert run.move(*motions).reason == "breakpoint"
        assert run.variables("Environment")["n"] == "3"


def test_a_breakpoint_that_cannot_be_read_says_so():
    file = OpenFile(COUNTING)
    for demands, said in [(Demands("eq (n"), "is not a term"), (Demands(hits="x"), "A hit count")]:
        assert said in breakpoint_at(file.module, file.selection.start, demands)


def test_a_variable_has_the_evidence_of_its_unit():
    run = Run("«»let !x = !(id 1) in succ x")
    run.break_at("succ")
    run.move("onward")
    (x,) = run.file.finish(run.run.scopes(0))[0].parts
    assert x.parts[-1] == ("evidence", "id 1 · proved by its trail", ())
    assert run.file.finish(run.run.evaluate(0, "!pred x")).parts[-1].text.startswith("pred (id 1)")


def test_a_run_outlives_the_sources_that_its_evaluator_forgets(monkeypatch):
    monkeypatch.setattr("cau_core.ide.jobs._MOST_REMEMBERED", -(10**9))
    assert stops(condition="small n") == ([2, 1, 0], [])
    run = Run("two = 2\n«»succ 1")
    assert run.evaluate("pred two").text.startswith("1 ·")
