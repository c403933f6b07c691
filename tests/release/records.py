"""Reads, runs and compares transcripts. `python -m tests.release.records FOLDER` fills them in."""

import json
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
FIRST = HERE / "0.1.0"
WORDING = ("display", "message", "note")


def installed(name):
    return str(Path(sys.executable).with_name(name))


def cau(*arguments, folder, stdin=b""):
    command = [installed("cau"), *arguments]
    done = subprocess.run(command, input=stdin, cwd=folder, capture_output=True, check=False)
    assert b"Traceback" not in done.stderr, done.stderr.decode()
    return done


def without_wording(result):
    """Of text for people, only whether there is any."""
    return {
        name: "…" if name in WORDING and isinstance(value, str) else value
        for name, value in result.items()
    }


def cut_to(found, recorded):
    """`found` without the fields that were added after `recorded` was made."""
    if isinstance(found, dict) and isinstance(recorded, dict):
        return {name: cut_to(found[name], recorded[name]) for name in recorded if name in found}
    if isinstance(found, list) and isinstance(recorded, list):
        return [*map(cut_to, found, recorded), *found[len(recorded) :]]
    return found


def assert_holds(found, recorded):
    assert cut_to(found, recorded) == recorded


class Record(NamedTuple):
    """One command of a transcript."""

    folder: Path
    command: str
    output: list[str]
    status: int | None

    @property
    def is_json(self):
        return "--json" in self.command or "--format json" in self.command

    def run(self):
        """The same command, with what the installed `cau` gives."""
        _, *arguments = shlex.split(self.command)
        stdin = b""
        if arguments[-2:-1] == ["<"]:
            arguments, stdin = arguments[:-2], (self.folder / arguments[-1]).read_bytes()
        done = cau(*arguments, folder=self.folder, stdin=stdin)
        lines = done.stdout.decode().splitlines()
        if self.is_json:
            lines = [json.dumps(without_wording(json.loads(s)), ensure_ascii=False) for s in lines]
        elif arguments[:1] != ["fmt"] or "--check" in arguments or "--help" in arguments:
            lines = []
        return self._replace(output=lines, status=done.returncode)

    def exact(self):
        return self.status, list(map(json.loads, self.output)) if self.is_json else self.output


def read(transcript):
    """Its records, and its other lines as they are."""
    parts = []
    for line in transcript.read_text(encoding="utf-8").splitlines():
        if line.startswith("$ "):
            parts.append(Record(transcript.parent, line[2:], [], None))
        elif line.startswith(">"):
            parts[-1].output.append(line[2:])
        elif line.startswith("exit "):
            parts[-1] = parts[-1]._replace(status=int(line[5:]))
        else:
            parts.append(line)
    return parts


def records(transcript):
    return [part for part in read(transcript) if isinstance(part, Record)]


def fill_in(transcript):
    """Runs the commands that have no exit status yet. A record is never made twice."""
    lines = []
    for part in read(transcript):
        if isinstance(part, Record):
            record = part.run() if part.status is None else part
            output = [f"> {line}" if line else ">" for line in record.output]
            lines += [f"$ {record.command}", *output, f"exit {record.status}"]
        else:
            lines.append(part)
    transcript.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).glob("*.txt")):
        fill_in(path)
