"""Errors of syntax, names and imports in the files that are not open.

An evaluator keeps a workspace of its own for them, so their number does not slow the editor.
"""

import time
from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from cau_core.program import checks, files
from cau_core.program.checks import Finding
from cau_core.program.limits import Limits

from . import diagnostics, file_search
from .diagnostics import EditorDiagnostic
from .jobs import JobRunner, Needs, Work
from .places import Module
from .workspace import OpenText, Project

TOO_MANY = "This workspace is too large to check whole, so some closed files may have errors."

_MOST_BYTES = 4_000_000  # of all files together
_MOST_IN_A_FILE = 100


class Problems(NamedTuple):
    """`lines` has the text of the lines on which their ranges start and end."""

    found: list[EditorDiagnostic]
    lines: dict[int, str]


class Survey(NamedTuple):
    by_path: dict[str, Problems]  # only the files that have any
    is_complete: bool
    seconds: float


def survey(project: Project, limits: Limits) -> Work[Survey]:
    """It is quick when one evaluator does them all."""
    texts = {
        text.path: "".join(text.module.lines)
        for text in project.texts
        if text.path and not project.is_double(text.module)
    }
    return Needs([], limits).call(look, project.roots, texts)


class _Surveyor:
    def __init__(self, limits: Limits) -> None:
        self.project = Project(limits)
        self._texts: dict[str, OpenText] = {}
        self._known: dict[Module, tuple[int, Problems]] = {}

    def look(self, roots: list[str], texts: Mapping[str, str]) -> Survey:
        started, project = time.process_time(), self.project
        project.roots = roots
        for path in self._texts.keys() - texts.keys():
            project.close(self._texts.pop(path))
        for path, content in texts.items():
            if path not in self._texts:
                project.open(self._texts.setdefault(path, OpenText(path, path)), content)
            project.edit(self._texts[path], None, content)
        project.notice_disk_changes()
        paths, is_complete = self._paths()
        project.workspace.searched = set(paths)
        project.settle()
        closed = (project.workspace.modules.get(name) for name in paths)
        self._known = {m: self._of(m) for m in closed if m and project.text_of(m) is None}
        by_path = {paths[m.name]: found for m, (_, found) in self._known.items() if found.found}
        return Survey(by_path, is_complete, time.process_time() - started)

    def _paths(self) -> tuple[dict[str, str], bool]:
        """By the names of their modules, and whether they are all."""
        found: dict[str, str] = {}
        room, is_complete = _MOST_BYTES, True
        for path in file_search.cau_files(self.project, beside_open_files=False):
            if path is not None and (size := files.size(path)) <= room:
                found.setdefault(self.project.workspace.name_of(path), path)
                room -= size
            else:
                is_complete = False
        return found, is_complete

    def _of(self, module: Module) -> tuple[int, Problems]:
        if (known := self._known.get(module)) and known[0] == module.revision:
            return known
        findings = (
            Finding(entry, problem)
            for entry in sorted(module.suspects, key=lambda entry: entry.line)
            for problem in checks.obstacles(entry)
            if problem.code != "limit"
        )
        found = list(map(diagnostics.of_finding, islice(findings, _MOST_IN_A_FILE)))
        lines = {place.line: module.lines[place.line] for each in found for place in each.range}
        return module.revision, Problems(found, lines)


def look(runner: JobRunner, roots: list[str], texts: Mapping[str, str]) -> Survey:
    kept = runner.session.kept
    if not isinstance(kept, _Surveyor) or kept.project.workspace.limits != runner.limits:
        kept = runner.session.kept = _Surveyor(runner.limits)
    return kept.look(roots, texts)
