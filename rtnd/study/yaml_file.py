"""YAML as plain data, with the line of each key.

Scalars stay text for pydantic to convert, so `010` is not octal and `1e-4` is a number.
"""

from pathlib import Path
from typing import Any

import yaml

from rtnd.errors import InputError
from rtnd.limits import MOST_STUDY_BYTES, MOST_STUDY_VALUES
from rtnd.reading.text import read_lines

Key = tuple[str | int, ...]
MOST_DEPTH = 12


def _compose(file: Path) -> yaml.Node | None:
    text = "\n".join(line.rstrip() for line in read_lines(file, MOST_STUDY_BYTES))
    try:
        root: yaml.Node | None = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        cure = "Check the colons and brackets, and indent with spaces, not tabs"
        raise InputError(f"not valid YAML ({error.problem})", cure, file, line) from None
    except (yaml.YAMLError, RecursionError):
        raise InputError("not valid YAML", "Save the study as plain text", file) from None
    return root


def read_yaml(file: Path) -> tuple[Any, dict[Key, int]]:
    """The data, less keys that have no value, and the line of each key."""
    lines: dict[Key, int] = {}

    def convert(node: yaml.Node, key: Key, line: int) -> Any:
        if key in lines:
            problem = f"'{key[-1]}' is given twice, first on line {lines[key]}"
            raise InputError(problem, "Keep one, or join the two", file, line)
        lines[key] = line
        if len(lines) > MOST_STUDY_VALUES or len(key) > MOST_DEPTH:
            problem = f"its aliases or lists expand past the limit of {MOST_STUDY_VALUES:,} values"
            raise InputError(f"{problem} or {MOST_DEPTH} levels", "Write them out", file, line)
        if isinstance(node, yaml.SequenceNode):
            items = enumerate(node.value)
            return [convert(item, (*key, at), item.start_mark.line + 1) for at, item in items]
        if isinstance(node, yaml.MappingNode):
            entries = {}
            for name, value in node.value:
                name_line = name.start_mark.line + 1
                if not isinstance(name, yaml.ScalarNode):
                    raise InputError("a key is not a word", "Write key: value", file, name_line)
                entries[name.value] = convert(value, (*key, name.value), name_line)
            return {name: value for name, value in entries.items() if value is not None}
        return None if node.tag.endswith(":null") else node.value

    root = _compose(file)
    return (None if root is None else convert(root, (), 1)), lines
