"""From a study's name or path to its settings, with errors that point at the line."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rtnd.errors import InputError, SettingError, suggestion
from rtnd.study.equilibrium_settings import usual_final_gap
from rtnd.study.settings import Settings
from rtnd.study.yaml_file import Key, read_yaml
from rtnd.support.locations import bundle


@dataclass(frozen=True)
class Study:
    """One study file's settings."""

    file: Path
    settings: Settings

    @property
    def name(self) -> str:
        return self.file.stem

    def changed(self, **sections: Mapping[str, Any] | Sequence[Mapping[str, Any]]) -> Self:
        """A copy with some settings replaced: `study.changed(mode_choice={"theta": 0.1})`.

        `periods` is a list, and is replaced whole.
        """
        data = self.settings.model_dump()
        if self.settings.zones.extent == "point":
            del data["zones"]["extent"]  # so that points or shapes can bring their own default
        if self.settings.equilibrium.final_gap == usual_final_gap(self.settings.equilibrium.model):
            del data["equilibrium"]["final_gap"]  # likewise for another model
        for section, values in sections.items():
            if isinstance(values, Mapping) and isinstance(data.get(section), Mapping):
                data[section].update(values)
            else:
                data[section] = values
        return replace(self, settings=_validated(data, self.file, {}))


def bundled_studies() -> dict[str, Path]:
    return {file.stem: file for file in sorted((bundle() / "config" / "studies").glob("*.yaml"))}


def find_study(name_or_path: str | Path) -> Path:
    if Path(name_or_path).is_file():
        return Path(name_or_path).resolve()
    bundled = bundled_studies()
    if str(name_or_path) in bundled:
        return bundled[str(name_or_path)]
    cure = suggestion(str(name_or_path), bundled) + ", or give the path of a study file"
    if Path(name_or_path).is_dir():
        cure = f"Write one for this folder with: rtnd init {name_or_path}"
    raise InputError("no such study file", cure, name_or_path)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _cure_for_unknown(key: Key) -> str:
    model: type[BaseModel] = Settings
    for part in key[:-1]:
        if part in model.model_fields:
            model = next(_models_in(model.model_fields[str(part)].annotation), model)
    for section, field in Settings.model_fields.items():
        if any(key[-1] in other.model_fields for other in _models_in(field.annotation)):
            return f"Move it under {section}:"
    return suggestion(str(key[-1]), model.model_fields)


def _explain(errors: list[ErrorDetails], file: Path, lines: dict[Key, int]) -> InputError:
    # A misspelt key also makes a required one missing, so it is the one to show.
    error = min(errors, key=lambda error: error["type"] != "extra_forbidden")
    # Pydantic adds the branches of a union to the location; they are no keys.
    branches = ("float", "int", "Busiest")
    key = tuple(
        part
        for part in error["loc"]
        if isinstance(part, int) or not (part in branches or "[" in part or "constrained-" in part)
    )
    if error["type"] == "extra_forbidden" and key[-1:] != error["loc"][-1:]:
        key += error["loc"][-1:]
    known = [key[:depth] for depth in range(len(key) + 1) if key[:depth] in lines]
    line = lines[known[-1]] if known else None
    name = ".".join(part for part in key if isinstance(part, str))
    if error["type"] == "extra_forbidden":
        return InputError(f"{name} is not a setting", _cure_for_unknown(key), file, line)
    if error["type"] == "missing" and isinstance(key[-1], str):
        return InputError(f"{name} is missing", "Add it; `rtnd init` proposes values", file, line)
    if error["type"] == "value_error":
        problem, _, cure = str(error["ctx"]["error"]).rpartition(". ")
        return InputError(f"{name}: {problem}".removeprefix(": "), cure, file, line)
    wanted = [
        "a section of key: value lines" if other["type"] == "model_type" else other["msg"]
        for other in errors
        if other["input"] == error["input"] and other["loc"][:2] == error["loc"][:2]
    ]
    plain = (text.removeprefix("Input should be ").partition(", unable")[0] for text in wanted)
    cure = ", or ".join(dict.fromkeys(plain))
    if error["type"] in ("list_type", "tuple_type") and isinstance(key[-1], int):
        cure = "a list of lists, such as [[10, 20]]"
    elif error["type"] == "list_type" and len(wanted) == 1:
        cure = "a list: write its entries in [ ], with commas between"
    elif error["type"] == "int_parsing" and str(error["input"])[:1].isdigit():
        cure += ", in plain digits such as 12000"
    problem = f"{name or 'the study'} cannot be {str(error['input'])[:60]!r}"
    return InputError(problem, cure if cure[0].isupper() else f"It should be {cure}", file, line)


def _validated(data: Any, file: Path, lines: dict[Key, int]) -> Settings:
    try:
        return Settings.model_validate(data, context={"folder": file.parent})
    except ValidationError as error:
        raise _explain(error.errors(), file, lines) from None


def load_study(name_or_path: str | Path) -> Study:
    """Read a study file, or a bundled study by its name."""
    file = find_study(name_or_path)
    data, lines = read_yaml(file)
    return Study(file, _validated(data, file, lines))


@contextmanager
def located(file: Path) -> Iterator[None]:
    """Add the study file and its line to errors about settings."""
    try:
        yield
    except SettingError as error:
        lines = read_yaml(file)[1] if file.is_file() else {}
        key = tuple(error.key.split("."))
        line = lines.get(key) or lines.get(key[:1])
        raise InputError(error.problem, error.cure, file, line) from None
