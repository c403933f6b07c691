import compileall
import sys
from argparse import ArgumentParser
from functools import partial

from . import audited, editor, growth, machine, normal_forms, story, strategies, types

parser = ArgumentParser(prog="python -m benchmarks")
parser.add_argument(
    "groups",
    nargs="*",
    help="machine, audited, normal-forms, strategies, story, types, editor or growth",
)
growth.add_arguments(parser)
options = parser.parse_args()
groups = {
    "machine": machine.rows,
    "audited": audited.rows,
    "normal-forms": normal_forms.rows,
    "strategies": strategies.rows,
    "story": story.rows,
    "types": types.rows,
    "editor": editor.rows,
    "growth": partial(growth.rows, options),
}
if unknown := set(options.groups) - groups.keys():
    sys.exit(f"There is no benchmark {unknown.pop()}. Choose from {', '.join(groups)}.")
for package in ("cau_core", "server"):  # as an installed copy would be
    compileall.compile_dir(package, quiet=1)
print("| What; against what | Figure | Target | |\n| --- | --- | --- | --- |")
has_failed = False
for name in options.groups or groups:
    for row in groups[name]():
        print(row, flush=True)
        has_failed |= name == "growth" and row.is_met is False
sys.exit(has_failed)
