"""Everything that a user, a script or a bookmark can depend on, read from the running code."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from typer.main import get_command

from app import cli
from app.settings import Settings
from pinning import python_surface
from pinning.promises import Fact, Surface, gathered

Json = dict[str, Any]


def of(app: FastAPI, imports: list[str]) -> Surface:
    """`imports` are those that the docs show, each as `module:name`."""
    return gathered(
        chain(
            api(app.openapi()),
            (("pages", "offers", f"{verb} {_unnamed(path)}") for verb, path in pages(app)),
            commands(get_command(cli.app), "hindsight"),
            settings(),
            python_surface.facts(imports),
        )
    )


def pages(app: FastAPI) -> Iterator[tuple[str, str]]:
    for route in iter_route_contexts(app.routes):
        if route.path and not route.path.startswith("/api/"):
            yield from ((method, route.path) for method in sorted(route.methods or ()))


def _unnamed(path: str) -> str:
    return re.sub(r"{\w+}", "{}", path)


def settings() -> Iterator[Fact]:
    for name, field in Settings.model_fields.items():
        variable = f"{Settings.model_config['env_prefix']}{name}".upper()
        yield "settings", "offers", variable
        if field.is_required():
            yield "settings", "requires", variable


def commands(command: Any, name: str) -> Iterator[Fact]:
    yield name, "offers", "itself"
    arguments = 0
    for each in command.params:
        if each.param_type_name == "argument":
            spellings = [f"argument {(arguments := arguments + 1)}"]
        else:
            value = "" if each.is_flag else " VALUE"
            spellings = [flag + value for flag in (*each.opts, *each.secondary_opts)]
        yield from ((name, "offers", spelling) for spelling in spellings)
        if each.required:
            yield name, "requires", spellings[0]
    for word, below in getattr(command, "commands", {}).items():
        yield from commands(below, f"{name} {word}")


def api(document: Json) -> Iterator[Fact]:
    """Fields are named by their paths, since the classes behind them may be renamed."""
    schemas = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield route, "offers", f"operation id {operation['operationId']}"
            for each in operation.get("parameters", ()):
                name = f"{each['in']} {each['name']}"
                yield route, "offers", name
                yield from _fields(each["schema"], schemas, f"{route} {name}", sent=True)
                if each.get("required"):
                    yield route, "requires", name
            if (request := operation.get("requestBody", {})).get("required"):
                yield route, "requires", "a body"
            for part, body in {"request": request, **operation["responses"]}.items():
                if body:
                    yield route, "offers", part
                for media, content in body.get("content", {}).items():
                    yield route, "offers", f"{part} as {media}"
                    schema, sent = content.get("schema", {}), body is request
                    yield from _fields(schema, schemas, f"{route} {part}", sent)


def _fields(
    schema: Any, schemas: Json, at: str, sent: bool, within: tuple[str, ...] = ()
) -> Iterator[Fact]:
    if not isinstance(schema, dict):
        return
    if name := schema.get("$ref", "").rpartition("/")[2]:
        if name not in within:
            yield from _fields(schemas[name], schemas, at, sent, (*within, name))
        return
    for branch in chain(*(schema.get(word, ()) for word in ("anyOf", "oneOf", "allOf"))):
        yield from _fields(branch, schemas, at + _tag(branch, schema), sent, within)
    # A reply that is never null any more breaks nobody.
    if "type" in schema and (sent or schema["type"] != "null"):
        yield at, "offers", f"type {schema['type']}"
    for value in schema.get("enum", [schema["const"]] if "const" in schema else ()):
        yield at, "offers", f"value {value}"
    for field in schema.get("required", ()) if sent else ():
        yield at, "requires", field
    below = {f".{field}": each for field, each in schema.get("properties", {}).items()}
    yield from ((at, "offers", f"field {step[1:]}") for step in below)
    below |= {f"[{index}]": each for index, each in enumerate(schema.get("prefixItems", ()))}
    below |= {"[]": schema.get("items"), ".*": schema.get("additionalProperties")}
    for step, each in below.items():
        yield from _fields(each, schemas, at + step, sent, within)


def _tag(branch: Json, union: Json) -> str:
    """Which kind of event, goal or start this branch of a union is."""
    kinds = union.get("discriminator", {}).get("mapping", {})
    return next((f"<{kind}>" for kind, ref in kinds.items() if ref == branch.get("$ref")), "")
