"""Filling the page templates. Every value is escaped, so a user's text stays text."""

import re
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from biasflow.runtime.storage import whole


def filled(template: str, **values: Any) -> str:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("biasflow.outputs.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["data"] = data_words
    pages.filters["coded"] = coded
    return pages.get_template(template).render(**values)


def data_words(origin: str) -> str:
    """A study's origin as a phrase: "Real data, with CPC as a stand-in for gauges"."""
    kind, comma, stand_in = origin.partition(",")
    return f"{kind.capitalize()} data{comma}{stand_in}"


def coded(text: str) -> Markup:
    """A message, with what it has in backticks set as code.

    >>> print(coded("Set `drop: [<b>]`."))
    Set <code>drop: [&lt;b&gt;]</code>.
    """
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def write_page(template: str, path: str | Path, **values: Any) -> None:
    with whole(path) as partial:
        partial.write_text(filled(template, **values), "utf-8")
