"""Prints the files for clang-tidy, from a build folder's compilation database."""

import json
import sys
from pathlib import Path

build = Path(sys.argv[1]).resolve()
compiled = {Path(entry["file"]) for entry in json.loads((build / "compile_commands.json").read_text())}
for path in sorted(compiled):
    generated = build in path.resolve().parents
    if path.suffix == ".c" and (not generated or path.name.endswith("_lanes_sse2.c")):
        print(path)
