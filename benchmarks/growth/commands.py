"""What each command of `cau` costs."""

import os
import subprocess
import tempfile

from ..measuring import CAU
from .cpu import Cost, allowing, used
from .shapes import Sample

COMMANDS = {
    "run": "run",
    "run-eager": "run --json --engine eager",
    "normalize": "normalize",
    "check": "check",
    "check-diff": "check --diff",
    "check-fix": "check --fix --unsafe-fixes",
    "explain": "explain",
    "explain-profile": "explain --profile",
    "run-need": "run --strategy need",
    "run-normal": "run --strategy normal",
    "run-evidence": "run --evidence",
    "type": "type",
    "compare": "compare",
    "trace": "trace",
    "trace-svg": "trace --format svg",
    "fmt": "fmt --notation unicode",
}
# docs/limits.md: a step of these costs the size of the whole term.
STEP_BY_STEP = ("run-eager", "trace")
_BAD_USAGE = 2


def cost(name: str, sample: Sample, allowance: float) -> Cost:
    with tempfile.TemporaryFile() as errors:
        command = [CAU, *COMMANDS[name].split(), str(sample.path)]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        with allowing(process, allowance) as is_cut:
            os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # its clock stays readable
        seconds = allowance if is_cut.is_set() else used(process.pid)
        status = process.wait()
        errors.seek(0)
        if b"Traceback" in (said := errors.read()):
            raise RuntimeError(said.decode())
    sample.path.write_text(sample.text, encoding="utf-8")  # some commands change it
    return Cost(seconds, is_cut.is_set(), status == _BAD_USAGE)
