"""`vcase schema`."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from runner.case.case import Outline
from runner.case.meshes import MeshSpec
from runner.case.models import MaterialSpec, ModelSpec
from runner.case.spec import Spec
from runner.checks.criterion import Criterion
from runner.checks.quantities import QUANTITIES
from runner.checks.tables import Heading
from runner.steps import STEPS
from runner.terminal import output

_ROW_SPECS: list[type[Spec]] = [*QUANTITIES.values(), Criterion]
_SECTIONS: dict[str, type[Spec]] = {"materials": MaterialSpec, "meshes": MeshSpec, "models": ModelSpec}


class _Generator(GenerateJsonSchema):
    """An absent key is the way to say none, and titles would repeat the keys."""

    def nullable_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> Any:
        inner = self.generate_inner(schema["schema"])
        return inner if schema.get("default") in (None, (), {}) else {**inner, "default": schema["default"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _reference(name: str) -> dict[str, str]:
    return {"$ref": f"#/$defs/{name}"}


def case_schema() -> dict[str, Any]:
    specs: list[type[Spec]] = [Outline, Heading, *_SECTIONS.values(), *STEPS.values(), *_ROW_SPECS]
    definitions = models_json_schema([(spec, "validation") for spec in specs], schema_generator=_Generator)[1]["$defs"]
    for name, step in STEPS.items():
        definitions[step.__name__]["properties"]["type"] = {"const": name, "description": step.__doc__}
    row = _row(definitions)
    table = definitions.pop("Heading")
    table["properties"]["rows"] |= {"type": "array", "minItems": 1, "items": _reference("Row")}
    definitions |= {"Row": row, "Table": {**table, "properties": table["properties"] | row["properties"]}}
    schema = definitions.pop("Outline")
    entries: dict[str, Any] = {name: _reference(spec.__name__) for name, spec in _SECTIONS.items()}
    entries["steps"] = {"anyOf": [_reference(step.__name__) for step in STEPS.values()]}
    entries["parameters"] = {"type": ["number", "string"]}
    for name, entry in entries.items():
        schema["properties"][name] |= {"type": "object", "additionalProperties": entry}
    schema["properties"]["checks"] |= {"type": "array", "minItems": 1, "items": _reference("Table")}
    return {"$schema": _Generator.schema_dialect, **schema, "title": "vcase case, format 1", "$defs": definitions}


def _row(definitions: dict[str, Any]) -> dict[str, Any]:
    """A row takes the keys of any quantity and needs none, since its table may give them."""
    variants: dict[str, list[Any]] = {}
    for spec in _ROW_SPECS:
        for name, schema in definitions.pop(spec.__name__)["properties"].items():
            variants[name] = variants.get(name, []) + [schema] * (schema not in variants.get(name, []))
    properties = {
        name: each[0] if len(each) == 1 else {"description": each[0]["description"], "anyOf": each}
        for name, each in variants.items()
    }
    properties["quantity"] = {
        "description": "What is checked.",
        "anyOf": [{"const": name, "description": spec.__doc__} for name, spec in QUANTITIES.items()],
    }
    return {"type": "object", "description": "One check.", "properties": properties, "additionalProperties": False}


def print_schema() -> int:
    output(json.dumps(case_schema(), indent=1) + "\n")
    return 0
