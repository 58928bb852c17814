"""Templates, and the escaping that keeps users' names as text."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

# What can start markup anywhere in a line. `>` and `_` can only at its start or a word's edge.
MARKUP = re.compile(r"[\\`*\[\]<|~#&$@]|^[>+=-]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def as_markdown(text: object) -> str:
    plain = " ".join(str(text).split())
    return plain if re.fullmatch(r"-[\d.,e-]+", plain) else MARKUP.sub(r"\\\g<0>", plain)


def render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=select_autoescape(["html.j2"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["md"] = as_markdown
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(template).render(**values)
