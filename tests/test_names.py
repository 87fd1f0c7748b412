"""No class name means two things."""

import ast
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_each_class_name_stands_in_one_module():
    homes = defaultdict(list)
    for path in *ROOT.glob("lexrob/**/*.py"), *ROOT.glob("kernels/*.py"):
        for statement in ast.parse(path.read_bytes()).body:
            if isinstance(statement, ast.ClassDef):
                homes[statement.name].append(path.relative_to(ROOT).as_posix())
    assert homes["Problem"] == ["lexrob/_api/problem.py"]
    assert not {name: paths for name, paths in homes.items() if len(paths) > 1}
