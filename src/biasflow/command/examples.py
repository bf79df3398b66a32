"""`biasflow init --example`: a study of real data, written out in full for the user to change."""

import textwrap
from pathlib import Path

import yaml

from biasflow.errors import InputError, unknown
from biasflow.study.extends import example, example_names, merged
from biasflow.study.load import load_studies


def example_files(name: str) -> dict[str, str]:
    """The text of each file, by its name."""
    if name not in example_names():
        raise InputError(unknown("example", name, example_names()))
    study = merged(example(name), {"paper": None})
    stations = Path(study["stations"]).read_text("utf-8")
    credit = next(iter(load_studies({"studies": {name: study}}).values()))["credit"]
    notes = ["Real data, which the first run downloads. Put `path` in place of `source` and `set`"]
    notes += ["to use files of your own.", "", *textwrap.wrap(" ".join(credit), 96)]
    settings = {"studies": {name: study | {"stations": "stations.csv"}}}
    text = yaml.safe_dump(
        settings, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100
    )
    head = "".join(f"# {note}".strip() + "\n" for note in notes)
    return {"study.yaml": head + text, "stations.csv": stations}
