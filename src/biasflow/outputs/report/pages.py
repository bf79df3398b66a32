"""Filling the page templates. Every value is escaped, so a user's text stays text."""

from pathlib import Path
from typing import Any

import jinja2

from biasflow.runtime.storage import whole


def filled(template: str, **values: Any) -> str:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("biasflow.outputs.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return pages.get_template(template).render(**values)


def write_page(template: str, path: str | Path, **values: Any) -> None:
    with whole(path) as partial:
        partial.write_text(filled(template, **values), "utf-8")
