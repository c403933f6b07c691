"""Helpers that many tests share."""

import json
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cau_core
from cau_core.calculus.budget import unlimited
from cau_core.calculus.equality import same_term
from cau_core.calculus.permutation import tau_normal
from cau_core.evaluation.loaded_program import Program
from cau_core.syntax.printer import PLAIN, show

ROOT = Path(__file__).parent.parent
EXAMPLES = sorted((ROOT / "examples").glob("*.cau"))
LAMBDA_N_WAYS = Path(os.environ.get("LAMBDA_N_WAYS", ROOT.parent / "shared" / "lambda-n-ways"))
OMEGA = r"(\x. x x) (\x. x x)"
ENDLESS = r"fix (\go n. go (succ n)) 0"  # it never repeats, so it runs to its limit


def cases(name):
    lines = (ROOT / "tests" / "cases" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


def program(source, strategy=None, **limits):
    return Program(source, "<test>", cau_core.Limits(**limits), is_file=False, strategy=strategy)


def term(source):
    """The last statement of a source, as a term."""
    loaded = program(source)
    entry = loaded.module.entries[-1]
    assert entry.obstacle is None, cau_core.check(source)
    return loaded.runner(entry).library.term(entry.key, entry.parsed.terms[0])


def text(node, style=PLAIN):
    printed = show(node, 1_000_000, unlimited(), style)
    assert not printed.is_cut
    return printed.text


def same(left, right):
    """Whether two terms, or two sources, are equal up to bound names and τ."""
    left, right = (term(side) if isinstance(side, str) else side for side in (left, right))
    return same_term(tau_normal(left, unlimited()), tau_normal(right, unlimited()), unlimited())


def last(source, engine="machine", strategy=None, **limits):
    limits = cau_core.Limits(**limits)
    return cau_core.run(source, limits=limits, engine=engine, strategy=strategy)[-1]


def marked(source):
    """A source without its «», and the offsets of what they enclose."""
    start = source.index("«")
    return source.replace("«", "").replace("»", ""), start, source.index("»") - 1


def cau(*arguments, stdin=b"", **options):
    """Runs the real command under a memory cap. Gives its status, output and errors."""
    command = [Path(sys.executable).with_name("cau"), *map(str, arguments)]
    done = subprocess.run(
        command, input=stdin, capture_output=True, preexec_fn=cap_memory, check=False, **options
    )
    assert b"Traceback" not in done.stderr, done.stderr.decode()
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))


def needs(tool):
    """CI installs every tool, so there a missing one is a failure."""
    is_missing = shutil.which(tool) is None and not os.environ.get("CI")
    return pytest.mark.skipif(is_missing, reason=f"{tool} is not installed")
