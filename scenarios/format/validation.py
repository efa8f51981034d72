"""Checks plain data against the format, and words the first fault for people."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from agvsim.scenarios.errors import Fault, KeyPath, suggest

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "bool": "true or false",
    "dict": "keys with values",
    "finite": "a finite number",
    "float": "a number, with a point for decimals",
    "int": "a whole number",
    "model": "keys with values",
    "string": "a name of 1 to 200 characters on one line",
    "tuple": "a list",
}
_LIMITS = {
    "gt": "more than {:g}",
    "ge": "{:g} or more",
    "le": "at most {:,.0f}",
}


def validated(model: type[Model], data: Any, at: KeyPath = ()) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A mistyped key is also a missing one, and the typo is the cause.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise Fault((*at, *error["loc"]), _cause(model, error)) from None


def _cause(model: type[BaseModel], error: ErrorDetails) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        key = str(error["loc"][-1])
        return f"unknown key {key!r}. {suggest(key, _keys_at(model, error['loc'][:-1]))}"
    if kind == "missing":
        return f"the key {error['loc'][-1]!r} is missing. Add it."
    if kind == "value_error":
        return str(context["error"])
    if kind == "too_short":
        return "the list is empty. Give at least one entry."
    found = _shown(error["input"])
    if kind == "literal_error":
        options = context["expected"].split("'")[1::2]
        return f"found {found}, which is not allowed. {suggest(found, options)}"
    for limit, wording in _LIMITS.items():
        if limit in context:
            return f"must be {wording.format(context[limit])}, but is {error['input']}."
    expected = _EXPECTED.get(kind.split("_")[0])
    return f"found {found}. Give {expected}." if expected else f"{error['msg']}."


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return "keys with values"
    if isinstance(value, list | tuple):
        return "a list"
    return "nothing" if value is None else repr(value)[:60]


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for step in path:
        if isinstance(step, str):
            model = next(_models_in(model.model_fields[step].annotation))
    return [field.alias or name for name, field in model.model_fields.items()]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if not get_args(annotation) and isinstance(annotation, type):
        if issubclass(annotation, BaseModel):
            yield annotation
    else:
        for inner in get_args(annotation):
            yield from _models_in(inner)
