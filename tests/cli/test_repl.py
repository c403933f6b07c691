"""`cau repl`, through a pipe and on a terminal."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pexpect
import pyte
import pytest

from support import ENDLESS, cau

pytestmark = pytest.mark.slow
CAU = str(Path(sys.executable).with_name("cau"))


def piped(text, *arguments, **options):
    status, output, errors = cau("repl", *arguments, stdin=text.encode(), **options)
    return status, output.splitlines(), errors


def test_a_pipe_gets_plain_results():
    text = "double = \\n.\n  plus n n\ndouble\n  2\nlet x = 1\nin !x\n:type\n  id\nassert 1 == 1"
    assert piped(text.replace(":type\n ", ":type")) == (0, ["4", "!1", "id : a -> a", "passed"], "")


def test_an_error_loses_no_definition():
    status, output, errors = piped("f = 1\nf = oops\nf = )\n(!f) f\n:nope\n:load gone.cau\nf\n")
    assert (status, output) == (1, ["1"])
    assert all(said in errors for said in ("oops", "stuck-application", ":help", "does not exist"))


def test_load_and_save(tmp_path):
    (tmp_path / "base.cau").write_text("one = 1")
    (tmp_path / "lib.cau").write_text('import "base.cau"\n#strategy need\ntwo = succ one\nsteps')
    (tmp_path / "out").mkdir()
    text = ":strategy\n-- Three.\nthree = plus one two\nthree\nbad = (!1 oops)\n"
    text += ":save out/s.cau\n:save base.cau\n"
    status, output, errors = piped(text, "lib.cau", cwd=tmp_path)
    assert (status, output) == (1, ["Running by need.", "3"]) and "imports base.cau" in errors
    assert "=> 3" in cau("run", tmp_path / "out" / "s.cau")[1]
    assert "-- Three.\nthree =" in (tmp_path / "out" / "s.cau").read_text()
    assert ":save!" in piped("1\n:save base.cau", cwd=tmp_path)[2]
    assert (tmp_path / "base.cau").read_text() == "one = 1"


def test_a_program_can_converse_and_pays_for_no_prompt():
    command = [sys.executable, "-X", "importtime", CAU, "repl"]
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, stderr=subprocess.PIPE, **pipes) as process:
        print("succ 1", file=process.stdin, flush=True)
        assert process.stdout.readline() == "2\n"
        assert "prompt_toolkit" not in process.communicate()[1]


class Terminal:
    def __init__(self, folder, *arguments):
        environment = os.environ | {
            "TERM": "xterm",
            "XDG_CACHE_HOME": str(folder),
            "PROMPT_TOOLKIT_NO_CPR": "1",
        }
        self.child = pexpect.spawn(
            CAU,
            list(arguments),
            cwd=folder,
            env=environment,
            dimensions=(60, 100),
            encoding="utf-8",
        )
        self.screen = pyte.Screen(100, 60)
        self._stream = pyte.Stream(self.screen)

    def shows(self, wanted, keys=""):
        """After the keys, waits until the screen's last lines are these."""
        self.child.send(keys)
        deadline = time.monotonic() + 60
        while not (text := "\n".join(map(str.rstrip, self.screen.display)).rstrip()).endswith(
            wanted
        ):
            assert time.monotonic() < deadline, text
            try:
                self._stream.feed(self.child.read_nonblocking(4096, 0.1))
            except pexpect.TIMEOUT:
                continue


def test_on_a_terminal(tmp_path):
    (tmp_path / "lib.cau").write_text("base = 1")
    terminal = Terminal(
        tmp_path, "repl", "lib.cau", "--max-steps", "1000000000", "--max-memory", "9000"
    )
    terminal.shows("lib.cau: 1 definition, running by value.\ncau>")
    terminal.shows("cau> twice = λ", "twice = \\lambda\t")
    terminal.shows("cau> twice = λn.\n...", "n.\r")
    terminal.shows("plus n n\ncau>", "plus n n\r")
    terminal.shows("cau> twice", "twi\t")
    terminal.shows("cau> twice 3", " 3")
    assert terminal.screen.buffer[terminal.screen.cursor.y][11].fg == "green"
    terminal.shows("=> 6  (3 steps: 3 beta)\n  trail: beta; app(beta, r); beta\ncau>", "\r")
    terminal.shows("steps (Ctrl-C stops)", f"{ENDLESS}\r")
    terminal.shows("Stopped. Your definitions are kept.\ncau>", "\x03")
    (tmp_path / "lib.cau").write_text("base = 5")
    terminal.shows("running by value.\ncau>", ":reload\r")
    terminal.shows("plus 5 5 ⇒ 10\ncau>", ":explain twice base\r")
    terminal.child.sendeof()
    terminal.child.expect(pexpect.EOF)
    assert terminal.child.wait() == 0

    again = Terminal(tmp_path, "repl")
    again.shows("cau>")
    again.shows("cau> :explain twice base", "\x1b[A")
    again.child.close(force=True)


def test_a_long_run_shows_its_progress_only_on_a_terminal(tmp_path):
    terminal = Terminal(tmp_path, "run", "-e", ENDLESS, "--max-steps", "1000000000")
    terminal.shows("steps (Ctrl-C stops)")
    terminal.child.close(force=True)
    assert cau("run", "-e", ENDLESS, "--max-steps", 5_000_000)[2] == ""
