import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from tbplan.study.json_schema import json_schema
from tbplan.study.library import bundled

PUBLISHED = json.loads((Path(__file__).parents[2] / "docs" / "study.schema.json").read_text(encoding="utf-8"))


def faults(text):
    as_an_editor_reads_it = json.loads(json.dumps(YAML(typ="safe").load(text)))
    return [error.json_path for error in Draft202012Validator(PUBLISHED).iter_errors(as_an_editor_reads_it)]


def test_the_published_schema_has_the_current_keys():
    def keys(schema):
        kinds = {name: kind["anyOf"][0] for name, kind in schema["$defs"].items()} | {"": schema}
        return {name: list(kind.get("properties", ())) for name, kind in kinds.items()}

    assert keys(PUBLISHED) == keys(json_schema())


@pytest.mark.parametrize(
    "path", (bundled("studies") | bundled("models")).values(), ids=lambda path: path.stem
)
def test_bundled_files_satisfy_it(path):
    assert faults(path.read_text(encoding="utf-8")) == []


def test_it_catches_a_misspelt_key():
    assert faults("format: 1\nflows: {death: {from: a, rates: 1}}") == ["$.flows"]
