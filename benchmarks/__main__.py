import compileall
import sys

from . import editor, machine, normal_forms

GROUPS = {"machine": machine, "normal-forms": normal_forms, "editor": editor}

if unknown := set(sys.argv[1:]) - GROUPS.keys():
    sys.exit(f"There is no benchmark {unknown.pop()}. Choose from {', '.join(GROUPS)}.")
for package in ("cau_core", "server"):  # as an installed copy would be
    compileall.compile_dir(package, quiet=1)
print("| What; against what | Figure | Target | |\n| --- | --- | --- | --- |")
for name in sys.argv[1:] or GROUPS:
    for row in GROUPS[name].rows():
        print(row, flush=True)
