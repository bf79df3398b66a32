"""Filling the page templates. Every value is escaped, so a user's text stays text."""

from pathlib import Path
from typing import Any

import jinja2

from biasflow.runtime.storage import whole


def write_page(template: str, path: str | Path, **values: Any) -> None:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("biasflow.outputs.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    with whole(path) as partial:
        partial.write_text(pages.get_template(template).render(**values), "utf-8")
