"""The format as a JSON Schema, for editors."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from inspect import getsource
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core.core_schema import ModelSchema

from agvsim.scenarios.format.base import Part
from agvsim.scenarios.format.distributions import Distribution
from agvsim.scenarios.format.file_options import (
    FlowFile,
    LayoutFile,
    OrderFile,
    ProductionFile,
    RoutingFile,
)
from agvsim.scenarios.format.spec import Spec


def json_schema() -> dict[str, Any]:
    """With the keys that may name a file."""
    schema, layout, orders, flows = (
        model.model_json_schema(schema_generator=_Described)
        for model in (Spec, LayoutFile, OrderFile, FlowFile)
    )
    keys, name = schema["properties"], {"type": "string"}
    keys["layout"] = {"anyOf": [keys["layout"], name, layout]}
    keys["orders"] = {"anyOf": [keys["orders"], name, orders]}
    keys["flows"] = {"anyOf": [name, flows]}
    routings, table = (
        model.model_json_schema(schema_generator=_Described)
        for model in (RoutingFile, ProductionFile)
    )
    keys["products"] = {"anyOf": [keys["products"], name, routings]}
    keys["supplies"] = {"anyOf": [keys["supplies"], name, table]}
    keys["machines"] = {"anyOf": [name, table]}
    schema["required"].remove("fleet")  # a layout's file may bring it
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "agvsim"}


class _Described(GenerateJsonSchema):
    """pydantic's `use_attribute_docstrings` does this too, but adds 0.2 s to every start."""

    def model_schema(self, schema: ModelSchema) -> JsonSchemaValue:
        found, model = super().model_schema(schema), schema["cls"]
        for key, text in _descriptions(model):
            found["properties"][model.model_fields[key].alias or key]["description"] = text
        return found

    def encode_default(self, dft: Any) -> Any:
        return dft.written() if isinstance(dft, Distribution) else super().encode_default(dft)


def _descriptions(model: type) -> Iterator[tuple[str, str]]:
    for part in (part for part in model.__mro__ if issubclass(part, Part)):
        definition = ast.parse(getsource(part)).body[0]
        for pair in pairwise(ast.iter_child_nodes(definition)):
            match pair:
                case ast.AnnAssign(target=ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                    yield key, text
