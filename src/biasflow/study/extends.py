"""The shipped studies, and starting a study from one of them."""

from typing import Any

from biasflow.errors import InputError, unknown
from biasflow.runtime.layout import CONFIG
from biasflow.study.schema import read_yaml

# A study as its file gives it, before it is checked.
Settings = dict[str, Any]
# Under these keys a study names all that it wants; what it leaves out is not inherited.
COLLECTIONS = ("models", "runs", "methods", "combine", "seasons", "periods")
METHOD_LISTS = ("methods", "compare")


def shipped_names() -> list[str]:
    return sorted(file.stem for file in (CONFIG / "studies").glob("*.yaml"))


def example_names() -> list[str]:
    return sorted(file.stem for file in (CONFIG / "examples/studies").glob("*.yaml"))


def default_studies(data: str) -> dict[str, Settings]:
    """What runs when no study file is given."""
    names = {name: name for name in shipped_names()}
    if data == "examples":
        names = read_yaml(CONFIG / "examples/papers.yaml")
    more = read_yaml(CONFIG / "public/further.yaml") if data == "public" else {}
    return {name: {"extends": base} for name, base in names.items()} | tidied(more)


def shipped(name: str, data: str, own_gauges: bool = False) -> Settings:
    """A paper with its inputs from config/sample/ or config/public/, or an example.

    The public gauges may bring stations of their own, which a user's gauges do not need.
    """
    if name in example_names():
        return example(name)
    if name not in shipped_names():
        valid = shipped_names() + example_names()
        raise InputError(f"extends: {unknown('study', name, valid)}")
    if data == "examples":
        return example(default_studies(data)[f"{name}_example"]["extends"])
    inputs = read_part(data, name)
    if own_gauges:
        inputs.pop("stations", None)
    return merged(read_part("studies", name), inputs)


def example(name: str) -> Settings:
    """A real data set, with the methods and protocol of the paper that it extends, if any."""
    own = read_part("examples/studies", name)
    return merged(read_part("studies", own.pop("extends")), own) if "extends" in own else own


def read_part(folder: str, name: str) -> Settings:
    part = tidied(read_yaml(CONFIG / folder / f"{name}.yaml"))
    return part | ({"stations": str(CONFIG / part["stations"])} if "stations" in part else {})


def tidied(value: Any, key: str = "") -> Any:
    """A copy with keys as text, and `methods` as a mapping whose entries are mappings."""
    if key in METHOD_LISTS and isinstance(value, list):
        entries = [{each: None} if isinstance(each, str) else each for each in value]
        if all(isinstance(each, dict) for each in entries):
            value = {label: entry for each in entries for label, entry in each.items()}
    if not isinstance(value, dict):
        return value
    if key in METHOD_LISTS:
        value = {label: {} if entry is None else entry for label, entry in value.items()}
    if key == "export" and not {"kind", "extends"} & set(value):  # not a study of that name
        return value
    return {str(name): tidied(each, str(name)) for name, each in value.items()}


def merged(base: Any, changes: Any, key: str = "") -> Any:
    """Mappings merge key by key, and null removes a key.

    An input with a `path` or `source` of its own keeps only the inherited `period`, since the
    other settings describe the file that it replaces.
    """
    if not isinstance(changes, dict):
        return changes
    if not isinstance(base, dict):
        base = {}
    elif key in COLLECTIONS:
        base = {name: each for name, each in base.items() if name in changes}
    elif "path" in changes or "source" in changes:
        base = {name: each for name, each in base.items() if name == "period"}
    both = base | {name: merged(base.get(name), each, name) for name, each in changes.items()}
    return {name: each for name, each in both.items() if each is not None}


def still_the_paper(study: Settings, base: Settings) -> bool:
    """Whether a study keeps all that the paper's own tables and figures are made from."""

    def parts(each: Settings) -> set[tuple[str, ...]]:
        runs = {(name, run) for name, model in each["models"].items() for run in model["runs"]}
        named = {(key, "", name) for key in COLLECTIONS for name in each.get(key) or ()}
        return runs | named | {(each["kind"], str(each["variable"]), "", "")}

    optional = {("methods", "", name) for name in base.get("paper", {}).get("optional", ())}
    return parts(base) - optional <= parts(study)
