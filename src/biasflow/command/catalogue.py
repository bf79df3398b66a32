"""The shipped methods and their options, in words, read from the method files themselves."""

import inspect
import json
import textwrap
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from biasflow.contract.method import ENGINE_OPTIONS, Method, Option, load_method
from biasflow.runtime import plugins
from biasflow.series.kinds import KINDS
from biasflow.series.variables import VARIABLES

WIDTH = 100
TYPE_WORDS = {
    int: "a whole number",
    float: "a number",
    bool: "true | false",
    str: "text",
    list: "a list",
    dict: "a mapping",
    type(None): "null",
}
NEEDS = {
    "joint": "takes two variables or more together",
    "needs_predictors": "needs predictors",
    "sliding": "trains on earlier dates only",
    "replays_observed": "returns the observations, rescaled",
}
ENGINE_WORDS = {
    "group": "a number is a window in days",
    "group_step": "the days that share one window's fit",
    "members": "how an ensemble is fitted",
}


def catalogue(names: list[str]) -> str:
    """Every method in brief, or the named ones with their formulas."""
    methods = [load_method(name) for name in names or plugins.names_in("methods")]
    parts = [described(method, in_full=bool(names)) for method in methods]
    if any(method.takes != "record" for method in methods):
        common = [
            f"{option_line(name, option)}; {ENGINE_WORDS.get(name, '')}".removesuffix("; ")
            for name, option in ENGINE_OPTIONS.items()
        ]
        parts.append("\n".join(["Common options:", *common]))
    if not names:
        parts.append("Options are shown with their defaults. `biasflow methods NAME` tells more.")
    return "\n\n".join(parts)


def described(method: Method, *, in_full: bool) -> str:
    title = inspect.getdoc(plugins.module("methods", method.name)) or ""
    title = title if in_full else " ".join(title.split("\n\n")[0].split())
    facts = [
        "any variable" if set(method.variables) == set(VARIABLES) else ", ".join(method.variables),
        "any kind of study" if set(method.kinds) == set(KINDS) else ", ".join(method.kinds),
        "daily or monthly" if method.monthly else "daily",
        *(words for trait, words in NEEDS.items() if getattr(method, trait)),
        *["no common options"] * (method.takes == "record"),
    ]
    lines = [method.name, indented(title), indented(f"For {'; '.join(facts)}.")]
    lines += [
        option_line(name, option)
        for name, option in method.options.items()
        if option is not ENGINE_OPTIONS.get(name)
    ]
    if in_full:
        lines += ["", textwrap.indent(inspect.getdoc(method.correct) or "", "  ")]
    return "\n".join(lines)


def indented(text: str) -> str:
    lines = (textwrap.fill(line, WIDTH - 2) for line in text.splitlines())
    return textwrap.indent("\n".join(lines), "  ")


def option_line(name: str, option: Option) -> str:
    """The option as a study file would give it, then what else it may be."""
    required = option.default is inspect.Parameter.empty
    setting = f"{name}: {'(required)' if required else as_yaml(option.default)}"
    return f"    {setting:<28}  {choices(option.annotation)}"


def choices(annotation: Any) -> str:
    origin = get_origin(annotation)
    if origin in (Union, UnionType):
        return " | ".join(map(choices, get_args(annotation)))
    if origin is Literal:
        return " | ".join(map(as_yaml, get_args(annotation)))
    return TYPE_WORDS.get(origin or annotation, "")


def as_yaml(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)
