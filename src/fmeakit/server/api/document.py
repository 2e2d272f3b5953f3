"""The OpenAPI document: Ninja's account of the parameters, with the bodies, answers and roles added."""

from typing import Any

import msgspec
from django.http import HttpResponse
from ninja import NinjaAPI

from fmeakit.server.api.routing import SHAPES, Shapes
from fmeakit.server.problems import Problem

_LANGUAGE = {
    "in": "query",
    "name": "lang",
    "description": "The language of messages and reports. It overrules Accept-Language.",
    "schema": {"type": "string", "enum": ["en", "ru"]},
}


class DocumentedAPI(NinjaAPI):
    def get_openapi_schema(self, **options: Any) -> Any:
        document: dict[str, Any] = dict(super().get_openapi_schema(**options))
        types = [each for shapes in SHAPES.values() for each in (shapes.body, shapes.answer)]
        types = list(dict.fromkeys([Problem, *(each for each in types if each not in (None, HttpResponse))]))
        schemas, components = msgspec.json.schema_components(types, ref_template="#/components/schemas/{name}")
        document["components"] = {
            "schemas": document["components"]["schemas"] | components,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        }
        contents = {each: {"application/json": {"schema": schema}} for each, schema in zip(types, schemas, strict=True)}
        for operations in document["paths"].values():
            for operation in operations.values():
                _describe(operation, SHAPES[operation["operationId"]], contents)
        return document


def _describe(operation: dict[str, Any], shapes: Shapes, contents: dict[Any, Any]) -> None:
    operation["x-needs"] = shapes.needs
    operation["security"] = [] if shapes.needs == "anyone" else [{"token": []}]
    operation["parameters"] = [*operation["parameters"], _LANGUAGE]
    if shapes.body:
        operation["requestBody"] = {"required": True, "content": contents[shapes.body]}
    content = contents.get(shapes.answer) or {media: {} for media in shapes.media}
    success = {str(shapes.status): {"description": "Done", "content": content}}
    operation["responses"] = (success if content else {"204": {"description": "Done"}}) | {
        "4XX": {"description": "Refused, and nothing was changed", "content": contents[Problem]},
        "503": {"description": "The database does not answer; try again", "content": contents[Problem]},
    }
