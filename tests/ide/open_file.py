"""An open file for the features that need runs. Their jobs are performed in this process."""

from cau_core.ide import background
from cau_core.ide.evaluate import evaluate
from cau_core.ide.explorer import TrailQuery, explore
from cau_core.ide.hover import hover
from cau_core.ide.jobs import InProcess
from cau_core.ide.places import Place, Range
from cau_core.ide.refactoring import refactor
from cau_core.ide.settings import Settings
from cau_core.ide.story import StoryQuery, story
from cau_core.ide.workspace import OpenText, Project
from cau_core.program.limits import Limits
from snapshots import applied
from support import marked


class OpenFile:
    def __init__(self, source, **settings):
        """«» in the source marks the selection. Keywords are fields of `Settings`."""
        text, start, end = marked(source) if "«" in source else (source, 0, 0)
        self.settings = Settings(**settings)
        self.project, self._open = Project(self.settings.limits(Limits)), OpenText("main", None)
        self.project.open(self._open, text)
        self.project.settle()
        self.module, self.finish = self._open.module, InProcess().finish
        self.selection = self.span(start, end)

    @property
    def text(self):
        return "".join(self.module.lines)

    def span(self, start, end):
        before = (self.text[:offset].split("\n") for offset in (start, end))
        return Range(*(Place(len(lines) - 1, len(lines[-1])) for lines in before))

    def span_of(self, part):
        return self.span(start := self.text.index(part), start + len(part))

    def offset(self, place):
        return sum(map(len, self.module.lines[: place.line])) + place.column

    def covered(self, span):
        return self.text[self.offset(span.start) : self.offset(span.end)]

    def replace(self, old, new):
        self.project.edit(self._open, self.span_of(old), new)
        self.project.settle()

    def edited(self, file_edits):
        (edits,) = file_edits.values()
        assert self.module in file_edits
        return applied(self.module, edits)

    def run_statements(self):
        schedule = background.Schedule()
        for number in background.PASSES:
            for batch in schedule.batches(self.module, number, self.settings):
                self.finish(batch)

    def hover(self, markdown=True):
        place = self.selection.start
        return self.finish(hover(self.module, place, self.settings, markdown=markdown))

    def evaluate(self):
        return self.finish(evaluate(self.module, self.selection, self.settings))

    def trail(self, **query):
        return self.finish(explore(self.module, self.selection, TrailQuery(**query), self.settings))

    def story(self, **query):
        return self.finish(story(self.module, self.selection, StoryQuery(**query), self.settings))

    def refactored(self, command):
        """The new text, or None if there is no edit."""
        edits = self.finish(refactor(command, self.module, self.selection, self.settings))
        return self.edited(edits) if edits else None
