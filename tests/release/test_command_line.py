"""The transcripts of every release, and what a transcript cannot hold."""

import codecs
import json
import os
import signal
import subprocess
from xml.etree import ElementTree

import pytest

from .records import FIRST, HERE, assert_holds, cau, installed, records

pytestmark = pytest.mark.slow

RECORDS = [record for path in sorted(HERE.glob("*/*.txt")) for record in records(path)]


@pytest.mark.parametrize("record", RECORDS, ids=lambda r: f"{r.folder.name}: {r.command}")
def test_a_recorded_command_gives_the_same(record):
    (status, output), (recorded_status, recorded_output) = record.run().exact(), record.exact()
    assert_holds(output, recorded_output)
    assert status == recorded_status


def test_only_a_new_field_may_differ_from_a_record():
    assert_holds([{"a": {"b": 1, "new": 2}, "new": 3}], [{"a": {"b": 1}}])
    for found in ([], [{}], [{"a": 1}], [{"a": None}, {"a": None}]):
        with pytest.raises(AssertionError):
            assert_holds(found, [{"a": None}])


@pytest.mark.parametrize(
    ("mark", "encoding", "newline"),
    [
        (b"", "utf-8", "\r"),
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (b"", "utf-16-le", "\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\r\n"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "\n"),
        (b"", "latin-1", "\n"),
    ],
)
def test_a_file_is_read_and_formatted_in_its_own_encoding(tmp_path, mark, encoding, newline):
    def encoded(text):
        return mark + text.replace("\n", newline).encode(encoding)

    path = tmp_path / "a.cau"
    path.write_bytes(encoded("-- café\none=1\nid   one\n"))
    result = json.loads(cau("run", "--json", "a.cau", folder=tmp_path).stdout)
    assert_holds(result, {"line": 3, "value": "1", "trail": "beta"})
    assert cau("fmt", "a.cau", folder=tmp_path).returncode == 0
    assert path.read_bytes() == encoded("-- café\none = 1\nid one\n")


def test_checking_writes_nothing(tmp_path):
    path = tmp_path / "a.cau"
    path.write_text("fun a  -> a\n")
    for command in (["check"], ["fmt", "--check"]):
        assert cau(*command, "a.cau", folder=tmp_path).returncode == 1
        assert path.read_text() == "fun a  -> a\n"


@pytest.mark.parametrize("command", ["run", "check", "fmt"])
def test_a_file_past_the_size_limit_is_unreadable(tmp_path, command):
    (tmp_path / "a.cau").write_text("-- " + "x" * 2**20 + "\n")
    assert cau(command, "--max-file-size", "1", "a.cau", folder=tmp_path).returncode == 2


def test_a_trace_can_be_a_document_or_a_picture():
    latex, svg = (cau("trace", "--format", f, "tidy.cau", folder=FIRST) for f in ("latex", "svg"))
    assert latex.returncode == svg.returncode == 0
    assert latex.stdout.startswith(rb"\documentclass")
    assert latex.stdout.rstrip().endswith(rb"\end{document}")
    assert ElementTree.fromstring(svg.stdout).tag == "{http://www.w3.org/2000/svg}svg"


@pytest.mark.skipif(os.name != "posix", reason="it needs signals")
@pytest.mark.parametrize(("ending", "status"), [("interrupt", 130), ("closed pipe", 141)])
def test_the_status_of_a_command_that_is_cut_short(ending, status):
    def hear_interrupts():  # a background job inherits deafness to them
        signal.signal(signal.SIGINT, signal.default_int_handler)

    command = [installed("cau"), "trace", "-e", r"(\x. x x) (\x. x x)"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=hear_interrupts) as process:
        process.stdout.readline()
        if ending == "interrupt":
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert process.wait() == status
