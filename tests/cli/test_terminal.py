"""What `cau` assumes of its shell, its terminal and its pipes. Windows is played by stand-ins."""

import ctypes
import errno
import io
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from cau_core.cli import inputs, main, run, terminal

CAU = Path(sys.executable).with_name("cau")


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def fileno(self):
        return 1


@pytest.fixture(autouse=True)
def colourful(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.delenv("TERM", raising=False)
    terminal._accepts_escapes.cache_clear()
    yield
    terminal._accepts_escapes.cache_clear()


@pytest.fixture
def windows(monkeypatch):
    class System:
        platform = "win32"

        def __getattr__(self, name):
            return getattr(sys, name)

    for module in (inputs, main, terminal):
        monkeypatch.setattr(module, "sys", System())
    monkeypatch.setattr(main.gc, "set_threshold", lambda *_: None)


def test_each_stream_is_coloured_only_if_it_is_a_terminal(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    assert terminal.paint("a", "warning") == "a"
    assert terminal.paint("a", "warning", Terminal()) == "\x1b[1;33ma\x1b[0m"
    monkeypatch.setattr(sys, "stdout", Terminal())
    assert terminal.paint("a", "warning", io.StringIO()) == "a"


@pytest.mark.parametrize(("is_console", "agrees"), [(1, 1), (1, 0), (0, 1)])
def test_a_windows_console_is_asked_before_it_gets_colour(windows, monkeypatch, is_console, agrees):
    modes = []

    def get_mode(console, mode):
        mode.contents.value = 0x2
        return is_console

    kernel = SimpleNamespace(
        GetConsoleMode=get_mode, SetConsoleMode=lambda console, mode: modes.append(mode) or agrees
    )
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=lambda _: 7))
    monkeypatch.setattr(ctypes, "WinDLL", lambda _: kernel, raising=False)
    painted = terminal.paint("a", "good", Terminal())
    assert painted == ("\x1b[32ma\x1b[0m" if is_console and agrees else "a")
    assert modes == [0x7] * is_console


def test_progress_erases_itself_without_escape_codes(monkeypatch):
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", -1)
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    progress = terminal.ProgressLine()
    progress(1000)
    progress.clear()
    line = "1,000 steps (Ctrl-C stops)"
    assert screen.getvalue() == f"\r{line}\r{' ' * len(line)}\r"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "[old]").mkdir()
    for name in ("b.cau", "a.cau", "[old]/c.cau"):
        (tmp_path / name).write_text("id   1\n")
    return tmp_path


def test_windows_expands_wildcards(windows, folder, capsys):
    assert main.main(["fmt", "--check", "*.cau", "[old]/?.cau", "*.lam"]) == 2
    output, errors = capsys.readouterr()
    assert [line.split()[0] for line in output.splitlines()] == ["a.cau", "b.cau", "[old]/c.cau"]
    assert errors == "cau: *.lam matches no file.\n"
    assert main.main(["run", "**/c.cau"]) == 0
    assert capsys.readouterr().out.startswith("[old]/c.cau:1:")
    with pytest.raises(SystemExit):
        main.main(["run", "*.cau"])
    assert "*.cau matches 2 files" in capsys.readouterr().err


def test_elsewhere_a_star_is_part_of_a_name(folder):
    assert inputs.expand("*.cau") == ["*.cau"]


@pytest.mark.parametrize(("file", "status"), [([], 141), (["a.cau"], 2)])
def test_on_windows_a_closed_pipe_is_an_invalid_argument(windows, monkeypatch, capfd, file, status):
    def fail(options):
        raise OSError(errno.EINVAL, "Invalid argument", *file)

    monkeypatch.setattr(run, "run", fail)
    with monkeypatch.context() as during:
        during.setattr(os, "dup2", lambda opened, _: os.close(opened))
        assert main.main(["run", "-e", "1"]) == status
    assert ("Invalid argument" in capfd.readouterr().err) == bool(file)


def test_a_closed_pipe_for_errors_ends_as_one_for_output_does():
    reading, writing = os.pipe()
    os.close(reading)
    status = subprocess.call([CAU, "normalize", "-e", "unbound"], stderr=writing)
    os.close(writing)
    assert status == 141


@pytest.mark.parametrize("closed", [">&-", "2>&-"])
def test_a_closed_stream_changes_no_status(closed):
    done = subprocess.run(["sh", "-c", f'"$0" run -e 1 {closed}', CAU], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
