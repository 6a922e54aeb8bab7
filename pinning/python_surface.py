"""The public Python names, and what their objects offer."""

import ast
import dataclasses
import inspect
import pkgutil
import re
import warnings
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, get_args

from pydantic import BaseModel

import simcore
from pinning.promises import Fact

PACKAGES = ("simcore", "app")
MODELS = ("hill", "general", "norway", "logistic", "park", "seal")


def imported(name: str) -> ModuleType:
    """A module that has moved warns at its old path, and that is allowed."""
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return import_module(name)


def imports_in_docs(root: Path) -> list[str]:
    """Each as `module:name`."""
    text = "\n".join(
        page.read_text("utf-8") for page in [root / "README.md", *root.glob("docs/*.md")]
    )
    return sorted(
        {
            f"{node.module}:{alias.name}"
            for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL)
            for node in ast.walk(ast.parse(block))
            if isinstance(node, ast.ImportFrom) and str(node.module).split(".")[0] in PACKAGES
            for alias in node.names
        }
    )


def modules() -> dict[str, list[str]]:
    """Every module, with the public names that its own source defines."""
    names = list(PACKAGES)
    for package in PACKAGES:
        names += [m.name for m in pkgutil.walk_packages(imported(package).__path__, f"{package}.")]
    return {name: _defined_in(imported(name)) for name in names}


def _defined_in(module: ModuleType) -> list[str]:
    names = set(getattr(module, "__all__", ()))
    for node in ast.parse(Path(str(module.__file__)).read_bytes()).body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            named = (each for each in ast.walk(node) if isinstance(each, ast.Name))
            names |= {each.id for each in named if isinstance(each.ctx, ast.Store)}
    return sorted(name for name in names & set(vars(module)) if not name.startswith("_"))


def facts(imports: list[str]) -> list[Fact]:
    found: list[Fact] = [("simcore.__all__", "offers", name) for name in simcore.__all__]
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        for each in {*imports, *(f"simcore:{name}" for name in simcore.__all__)}:
            module, name = each.split(":")
            if hasattr(imported(module), name):
                found += described(getattr(imported(module), name), f"{module}.{name}")
        for name, made in _made().items():
            found += _members(made, name)
    return found


def _made() -> dict[str, object]:
    """Objects that a caller is handed, whose classes are not themselves in `__all__`."""
    models = {name: simcore.build(simcore.Setup(model=name, area_km2=40)) for name in MODELS}
    records = simcore.Records(counts=(simcore.Count(year=2024, stags=120, hinds=240, calves=90),))
    fit = simcore.calibrate(models["hill"], records, simcore.Options(simulations=100))
    return {
        **{f"build({name})": model for name, model in models.items()},
        "build(hill).classes": models["hill"].classes,
        "build(hill).parameters[]": models["hill"].parameters[0],
        "calibrate()": fit,
        "calibrate().ensemble": fit.ensemble,
        "InputError()": simcore.InputError("A message", "field"),
    }


def described(thing: Any, at: str) -> Iterator[Fact]:
    yield at, "offers", "itself"
    if inspect.isclass(thing) and issubclass(thing, BaseModel):
        yield from _model(thing, at, ())
        return
    if inspect.isclass(thing):
        yield from _members(thing, at)
    if callable(thing):
        yield from _signature(thing, at)


def _model(model: type[BaseModel], at: str, within: tuple[type, ...]) -> Iterator[Fact]:
    """With the models that its fields hold, each named by its path and not by its class."""
    yield from _members(model, at)
    for name, field in model.model_fields.items():
        yield at, "offers", name
        if field.alias:
            yield at, "offers", f"{name} as {field.alias}"
        # Results are handed out and not built, so they may gain fields that have no default.
        if field.is_required() and model.model_config.get("extra") == "forbid":
            yield at, "requires", name
        for inner in _models_in(field.annotation):
            if inner not in within:
                yield from _model(inner, f"{at}.{name}{_tag(inner)}", (*within, model))


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for each in get_args(annotation):
        yield from _models_in(each)


def _tag(model: type[BaseModel]) -> str:
    """The one value of a field that tells the members of a union apart."""
    values = (get_args(f.annotation) for f in model.model_fields.values() if not f.exclude)
    return next((f"<{v[0]}>" for v in values if len(v) == 1 and isinstance(v[0], str)), "")


def _members(thing: Any, at: str) -> Iterator[Fact]:
    kind = thing if inspect.isclass(thing) else type(thing)
    theirs = {
        n for base in (BaseModel, Exception, tuple) if issubclass(kind, base) for n in dir(base)
    }
    names = set(dir(thing)) - theirs
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    for name in names:
        if not name.startswith("_") or name in ("__len__", "__iter__", "__getitem__"):
            yield at, "offers", name
            if callable(member := getattr(kind, name, None)) and inspect.isroutine(member):
                yield from _signature(member, f"{at}.{name}")


def _signature(function: Any, at: str) -> Iterator[Fact]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # Some that are written in C have none.
        return
    at += "(…)"
    yield at, "offers", "itself"
    for index, each in enumerate(each for each in parameters if each.name != "self"):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield at, "offers", f"{each.kind.description} arguments"
            continue
        if each.kind != each.POSITIONAL_ONLY:
            yield at, "offers", f"{each.name} by name"
        if each.kind != each.KEYWORD_ONLY:
            yield at, "offers", f"{each.name} as argument {index + 1}"
        if each.default is each.empty:
            yield at, "requires", each.name
