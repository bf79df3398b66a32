"""Which simulation a file is of, by its attributes and its name, so that no two are joined."""

import math
import re
import zipfile
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import Any

from biasflow.errors import InputError
from biasflow.study import Input, Study, kind_of

# A facet, and whether the "name" or an "attribute" tells it. Only like is compared with like.
Facets = dict[tuple[str, str], str]
# The global attributes of CMIP5, CMIP6 and CORDEX.
ATTRIBUTES = {
    "model": ("source_id", "model_id"),
    "driver": ("driving_source_id", "driving_model_id"),
    "member": ("driving_variant_label", "driving_model_ensemble_member", "variant_label"),
    "grid": ("domain_id", "CORDEX_domain", "grid_label"),
    "version": ("version_realization", "rcm_version_id"),
    "scenario": ("driving_experiment_id", "experiment_id"),
}
SPACINGS = {
    "spacing of longitudes": ("lon", "longitude", "rlon"),
    "spacing of latitudes": ("lat", "latitude", "rlat"),
}
CMIP5_MEMBER = ("realization", "initialization_method", "physics_version")
MEMBER = r"(?P<member>r\d+i\d+p\d+(?:f\d+)?)"
NAMES = [
    re.compile(re.sub(r"\{(\w+)\}", r"(?P<\1>[^_]+)", form.replace("{member}", MEMBER)))
    for form in (
        r"{variable}_(?P<grid>[A-Z]+-\d+i?)_{driver}_{scenario}_{member}_(?:[^_]+_)?{model}"
        r"_(?P<version>(?:\w+-)?[vx]\d[^_]*)_(?:\d+hr|day|mon)(?:_.*)?",
        r"{variable}_(?:[A-Z]*\d+hr\w?|[A-Z]*day|[A-Z]*mon)_{model}_{scenario}_{member}"
        r"(?:_(?P<grid>g[nr]\d?))?(?:_.*)?",
        r"{model}_{member}_[^_]+_{scenario}_{variable}_[^_]+_(?:daily|monthly)(?:_.*)?",
    )
]  # CORDEX, CMIP, ISIMIP
SCENARIO = re.compile(r"(?:esm-)?(?:ssp|rcp).*", re.IGNORECASE)
# Experiments whose years may be those of the historical run, but whose climate is not.
EXPERIMENT = re.compile(r"hist-[A-Za-z].*|historical(?:Nat|GHG|Misc)|(?:esm-)?piControl|amip.*")
DATES = re.compile(r"(?<![A-Za-z\d])\d{4,14}(?![A-Za-z\d])")
VOUCH = "If they do belong together, add `same_model: true` to the input."


def named_facets(file: str) -> dict[str, str]:
    stem = re.sub(r" ?\(\d+\)$", "", Path(file).stem)  # a browser numbers a second download
    match = next(filter(None, (form.fullmatch(stem) for form in NAMES)), None)
    return {name: value for name, value in match.groupdict().items() if value} if match else {}


def facets_of(file: str) -> Facets:
    """A historical run is of no scenario, since any may continue it."""
    found = {(name, "name"): value for name, value in named_facets(file).items()}
    with suppress(OSError, RuntimeError, ValueError), Path(file).open("rb") as stream:
        if (start := stream.read(4)) == b"PK\3\4":
            found |= zipped_facets(file)
        elif start.startswith((b"CDF", b"\x89HDF")):  # its reader words any fault
            import netCDF4

            with netCDF4.Dataset(file) as data:
                found |= {(name, "attribute"): v for name, v in stated_facets(data).items()}
                if {"member", "number", "realization", "member_id"} & set(data.dimensions):
                    found = {key: value for key, value in found.items() if key[0] != "member"}
    for (facet, teller), run in list(found.items()):
        if facet == "scenario" and (run == "historical" or SCENARIO.fullmatch(run)):
            found["experiment", teller] = "historical or a scenario"
        elif facet == "scenario" and EXPERIMENT.fullmatch(run):
            found["experiment", teller] = run
    return {
        key: value
        for key, value in found.items()
        if key[0] != "variable" and (key[0] != "scenario" or SCENARIO.fullmatch(value))
    }


def zipped_facets(file: str) -> Facets:
    """What the names of an archive's files agree in."""
    named = []
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(file) as archive:
        grids = [name for name in archive.namelist() if name.endswith((".nc", ".nc4"))]
        named = [set(each.items()) for each in map(named_facets, grids) if each]
    return {(name, "name"): v for name, v in sorted(set.intersection(*named))} if named else {}


def stated_facets(data: Any) -> dict[str, str]:
    attrs = {name: str(data.getncattr(name)).strip() for name in data.ncattrs()}
    if set(CMIP5_MEMBER) <= set(attrs):
        attrs.setdefault("variant_label", "r{}i{}p{}".format(*map(attrs.get, CMIP5_MEMBER)))
    found = {f: next(filter(None, map(attrs.get, names)), "") for f, names in ATTRIBUTES.items()}
    for facet, names in SPACINGS.items():
        for name in names:
            axis = data.variables.get(name)
            if axis is None or axis.dimensions != (name,) or axis.size < 2 or axis.dtype == str:
                continue
            middle = axis.size // 2  # cells at the poles may be halves
            step = float(axis[middle]) - float(axis[middle - 1])
            found[facet] = f"{abs((step + 180) % 360 - 180):.3g}"
    return {facet: value for facet, value in found.items() if value}


def differences(first: Facets, second: Facets) -> list[tuple[str, str]]:
    return [key for key in first if key in second and not agree(key[0], first[key], second[key])]


def agree(facet: str, first: str, second: str) -> bool:
    """A model may be written with or without its institute, as in MPI-M-MPI-ESM-LR."""
    if facet in SPACINGS:
        return math.isclose(float(first), float(second), rel_tol=0.03)
    short, long = sorted((re.sub(r"\W", "", each).lower() for each in (first, second)), key=len)
    return long.endswith(short) if facet in ("model", "driver") else long == short


def check_together(files: Iterable[str], what: str, free: Collection[str] = ()) -> None:
    """Refuse files that would be joined as `what`, if they differ in a facet that is not `free`."""
    seen = {tuple(without(facets_of(file), free).items()): file for file in files}
    for (first, one), (second, other) in combinations(((dict(k), f) for k, f in seen.items()), 2):
        for key in differences(first, second):
            raise InputError(
                f"{one} and {other} would be joined as {what}, but they differ in {key[0]} "
                f"({first[key]}; {second[key]}). Give each an entry of its own under `models`, or "
                f"narrow `path`. {VOUCH}"
            )


def without(facets: Facets, free: Collection[str]) -> Facets:
    return {key: value for key, value in facets.items() if key[0] not in free}


def of_variable(files: list[str], variable: str) -> list[str]:
    """Without those that are named for other variables, which a reader passes over."""
    named = {file: named_facets(file).get("variable") for file in files}
    if variable not in named.values():
        return files
    return [file for file in files if named[file] in (None, variable)]


def by_series(files: Iterable[str]) -> list[list[str]]:
    """Those whose paths differ only in dates. One stands for each list until all are read."""
    series: dict[str, list[str]] = {}
    for file in files:
        series.setdefault(DATES.sub("", file), []).append(file)
    return list(series.values())


def free_facets(forecast: bool) -> tuple[str, ...]:
    """A centre's forecasts are of many members, and its model is renewed over the years."""
    return ("member", "version", "grid", *SPACINGS) if forecast else ()


def check_scenario(run: str, files: list[str]) -> None:
    """A run that is named for a scenario, as in ssp126 or RCP8.5, must not hold another."""
    if not re.fullmatch(r"ssp\d{3}|rcp\d\d", name := re.sub(r"[\W_]", "", run).lower()):
        return
    for file in files:
        for (facet, _), stated in facets_of(file).items():
            if facet == "scenario" and name not in re.sub(r"[\W_]", "", stated).lower():
                raise InputError(
                    f"{file} is of the scenario {stated}, but is given as the run {run}. Change "
                    f"`path`, or rename the run. {VOUCH}"
                )


def check_identity(parts: list[Study]) -> None:
    """The runs of each model, and the variables of each run, must be of one simulation."""

    def samples(spec: Input, variable: str) -> list[str]:
        files = spec["files"] if "path" in spec and not spec.get("same_model") else []
        return [each[0] for each in by_series(of_variable(files, variable))]

    free = free_facets(kind_of(parts[0]).forecast)
    runs: dict[tuple[str, str], list[str]] = {}
    for part in parts:
        for name, model in part["models"].items():
            specs = {} if "components" in model else model["runs"]
            own = {run: samples(spec, part["variable"]) for run, spec in specs.items()}
            every = [file for files in own.values() for file in files]
            if len(own) > 1:
                check_together(every, f"the model {name}", (*free, "scenario", "experiment"))
            for run, files in own.items():
                check_scenario(run, files)
                runs.setdefault((name, run), []).extend(files)
    for (name, run), files in runs.items() if len(parts) > 1 else ():
        check_together(files, f"the run {run} of {name}", (*free, *SPACINGS))


def simulations(name: str, runs: Mapping[str, list[str]], variable: str) -> dict[str, Any]:
    """The runs that a pattern found under one name, as one model for each simulation among them.

    Each is named by what tells it from the others, as in MPI-ESM-LR_SMHI-RCA4.
    """
    groups: list[tuple[Facets, dict[str, list[str]]]] = []
    for run, files in runs.items():
        for series in by_series(of_variable(files, variable)):
            own = without(facets_of(series[0]), ("scenario", "experiment", *SPACINGS))
            fitting = [group for group in groups if not differences(group[0], own)]
            if len(fitting) > 1:  # it does not say which it is of; `check_identity` refuses that
                return {name: runs}
            if not fitting:
                groups.append(({}, {}))
            facets, found = (fitting or groups)[-1]
            facets.update(own)
            found.setdefault(run, []).extend(series)
    if len(groups) < 2:
        return {name: runs}
    telling = {key for a, b in combinations(groups, 2) for key in differences(a[0], b[0])}
    models = {}
    for facets, found in groups:
        words = map({key[0]: facets[key] for key in sorted(telling & set(facets))}.get, ATTRIBUTES)
        label = re.sub(r"[^\w.-]", "", "_".join([name, *filter(None, words)]))
        if label in models:
            return {name: runs}
        if "historical" not in found:
            file, other = next(iter(found.values()))[0], groups[0][1]["historical"][0]
            key = differences(facets, groups[0][0])[0]
            raise InputError(
                f"models: {file} has no historical run of its own. It differs from {other} in "
                f"{key[0]} ({facets[key]}; {groups[0][0][key]}). Add its historical files, or "
                f"narrow the pattern. {VOUCH}"
            )
        models[label] = found
    return models
