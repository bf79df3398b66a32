"""The files behind a study's inputs, and whether they are real or synthetic."""

import glob
import re
from collections.abc import Iterator
from pathlib import Path

from biasflow.errors import InputError, hint, listed
from biasflow.runtime import layout
from biasflow.study import Input, Study
from biasflow.study.download_requests import check_source, resolve_sources
from biasflow.study.grids import resolve_grid


def inputs_of(study: Study) -> Iterator[tuple[str, Input]]:
    """Each input, with its place in the study file."""
    yield "observed", study["observed"]
    for name, model in study["models"].items():
        for key, specs in (("runs", model["runs"]), ("predictors", model.get("predictors", {}))):
            for run, spec in specs.items() if "components" not in model else ():
                yield f"models.{name}.{key}.{run}", spec


def resolve_inputs(study: Study) -> None:
    """Give each input its `files`, and the study its `origin`."""
    if not resolve_grid(study):
        study["stations"] = one_file(study["stations"], "stations")
    places: dict[str, list[str]] = {"synthetic": [], "real": []}
    for place, spec in inputs_of(study):
        check_source(place, spec, study)
        if "source" in spec:
            made_up = False
        elif "path" in spec:
            patterns = [spec["path"]] if isinstance(spec["path"], str) else spec["path"]
            found = [file for pattern in patterns for file in existing(pattern, f"{place}.path")]
            spec["files"] = list(dict.fromkeys(found))
            made_up = spec.get("synthetic") or is_marked_synthetic(found[0])
        elif made_up := "sample" in spec:
            spec["files"] = [layout.SAMPLE.format(study=study["name"], file=spec["sample"]["file"])]
        else:
            raise InputError(
                f"{place}: the key 'path' is missing. Say which file to read, or name a `source`."
            )
        places["synthetic" if made_up else "real"].append(place)
    if all(places.values()):
        otherwise = ", or add `data: public` to download the rest" if "extends" in study else ""
        raise InputError(
            f"it would mix real inputs ({listed(places['real'], 3)}) with synthetic ones "
            f"({listed(places['synthetic'], 3)}). Give every input a real `path`{otherwise}."
        )
    study["origin"] = "synthetic" if places["synthetic"] else "real"
    resolve_sources(study)


def resolve_basin(study: Study) -> None:
    if "outline" in study.get("basin", ()):
        study["basin"]["outline"] = one_file(study["basin"]["outline"], "basin.outline")


def one_file(pattern: str, place: str) -> str:
    file = existing(pattern, place)[0]
    if re.search(r"\{.*\}", file):
        raise InputError(f"{place}: Snakemake takes the braces in {file} for its own. Rename it.")
    return file


def matching(pattern: str) -> list[str]:
    """The file of this name, or the files that fit it as a pattern."""
    path = Path(pattern).expanduser()
    if path.is_file():
        return [str(path)]
    # A folder such as "data [2020]" is meant as it is written, and then brackets anywhere.
    folder = next((parent for parent in path.parents if parent.is_dir()), Path())
    rest = str(path.relative_to(folder))
    for form in (rest, rest.replace("[", "[[]")):
        found = (folder / name for name in glob.glob(form, root_dir=folder, recursive=True))  # noqa: PTH207
        if files := [str(file) for file in found if file.is_file() and not is_litter(file)]:
            return sorted(files)
    return []


def is_litter(file: Path) -> bool:
    """Excel's lock beside an open workbook, and what Windows leaves in a folder."""
    return file.name.startswith("~$") or file.name.lower() in ("thumbs.db", "desktop.ini")


def existing(pattern: str, place: str) -> list[str]:
    if files := matching(pattern):
        return files
    path = Path(pattern).expanduser()
    if path.is_dir():
        raise InputError(f"{place}: {pattern} is a folder. Name its files, as in {path / '*.nc'}.")
    beside = (
        [file for file in path.parent.iterdir() if file.is_file()] if path.parent.is_dir() else []
    )
    raise InputError(
        f"{place}: no file matches {pattern}.{hint(path, beside)} "
        "Paths start from the working directory."
    )


def is_marked_synthetic(file: str) -> bool:
    try:
        with Path(file).open("rb") as stream:
            return layout.SYNTHETIC.encode() in stream.read(65536)
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from error
