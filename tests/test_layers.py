"""Imports point one way."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "mrsdsl"
LAYERS = ["version", "resources", "errors", "units", "engine", "formula", "readers", "workings", "language", "symbolic"]
LAYERS += ["values", "state", "signatures", "builtins", "ground", "structures", "analyses", "catalogue"]
LAYERS += ["graph", "report", "review", "opensees", "api", "cli", "__init__", "__main__"]


def imported_layers(text):
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "a relative import hides its layer"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [f"{prefix}{alias.name}.__init__".split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "mrsdsl")


def test_every_form_of_import_is_seen():
    text = "import os, mrsdsl\nimport mrsdsl.cli.app\nfrom mrsdsl import api\ndef f(): from mrsdsl.graph import cells"
    assert set(imported_layers(text)) == {"__init__", "cli", "api", "graph"}


@pytest.mark.parametrize(
    "layer", sorted({path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")})
)
def test_a_layer_imports_only_those_below_it(layer):
    allowed = {"engine", "errors"} if layer == "engine" else set(LAYERS[: LAYERS.index(layer) + 1])
    for path in [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]:
        assert set(imported_layers(path.read_text("utf-8"))) <= allowed, path
