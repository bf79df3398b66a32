"""From Snakemake's `config` to checked studies, before any job starts."""

from collections.abc import Iterable
from typing import Any, cast

from biasflow.errors import InputError, listed, unknown
from biasflow.runtime.layout import CONFIG
from biasflow.series.kinds import KINDS
from biasflow.series.variables import VARIABLES
from biasflow.study import Study, kind_of
from biasflow.study.continuation import resolve_continuation
from biasflow.study.export import check_export, check_joint_export
from biasflow.study.extends import (
    Settings,
    default_studies,
    merged,
    shipped,
    still_the_paper,
    tidied,
)
from biasflow.study.grids import share_grids
from biasflow.study.identity import check_identity
from biasflow.study.inputs import inputs_of, resolve_basin, resolve_inputs
from biasflow.study.leads import split_leads
from biasflow.study.methods import resolve_methods
from biasflow.study.monthly import check_monthly
from biasflow.study.multivariate import check_joint
from biasflow.study.patterns import as_input, found_models, is_pattern
from biasflow.study.schema import check_name, read_yaml, validate
from biasflow.study.sites import resolve_sites
from biasflow.study.types import Piece
from biasflow.study.variables import as_variable_of, by_whole, check_whole, split, suited

REQUIRED = ("kind", "variable", "stations", "observed", "models")


def load_studies(config: dict[str, Any], source: str = "the configuration") -> dict[str, Study]:
    """The studies of `config`, or the shipped ones if it names none. `source` is its file.

    Each has one variable; see `study/variables.py` for a study that lists several.
    """
    config = tidied(read_yaml(CONFIG / "config.yaml") | config)
    try:
        validate(config, "top")
        given = config.get("studies") or default_studies(config["data"])
        check_names("study", given)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    studies: dict[str, Study] = {}
    try:
        for name, settings in given.items():
            studies |= load_variables(name, settings, config)
        for name, parts in by_whole(studies.values()).items():  # noqa: B007
            check_identity(parts)
            check_joint(parts)
            check_joint_export(parts)
            for part in parts:
                check_export(part, studies)  # it may name a later study
    except InputError as error:
        raise InputError(f"{source}, study {name}: {error}") from None
    return studies


def load_variables(name: str, settings: Settings, config: dict[str, Any]) -> dict[str, Study]:
    validate({key: settings[key] for key in ("extends", "data") if key in settings}, "study")
    data = settings.get("data", config["data"])
    observed = settings.get("observed")
    own_gauges = isinstance(observed, dict) and "path" in observed
    base = shipped(settings["extends"], data, own_gauges) if "extends" in settings else {}
    given = merged(base, settings)
    pieces = split(name, given)
    if (whole := Piece(name)) in pieces:
        return {name: load_study(whole, pieces[whole], base, settings.get("title", name))}
    studies = {}
    for piece, own in pieces.items():
        try:
            studies[piece.name] = load_study(piece, own, base, piece.name, given["variable"])
        except InputError as error:
            raise InputError(f"for {piece.variable}, {error}") from None
        as_variable_of(studies[piece.name], given | {"title": settings.get("title", name)})
    check_whole(list(studies.values()))
    share_grids(list(studies.values()))
    return studies


def load_study(
    piece: Piece, given: Settings, base: Settings, title: str, siblings: Iterable[str] = ()
) -> Study:
    """`base` is the paper that it extends, and `title` its heading if it departs from that."""
    pattern = as_input(given["models"]) if is_pattern(given.get("models")) else None
    if pattern:
        kind = KINDS.get(str(given.get("kind")))
        given["models"] = found_models(pattern, given["variable"], bool(kind and kind.forecast))
    validate(given, "study", REQUIRED)
    if pattern:
        given["pattern"] = pattern["path"]
    if "methods" not in given:
        lists = read_yaml(CONFIG / "methods.yaml")[given["kind"]]
        given["methods"] = tidied(lists[VARIABLES[given["variable"]].methods])
        if not KINDS[given["kind"]].forecast:
            given["default_method"] = next(iter(given["methods"]))
    if siblings:
        given["methods"] = suited(given["methods"], given["variable"], siblings)
    if base and not still_the_paper(given, base):
        given.pop("paper", None)
        given["title"] = title
    for key, default in read_yaml(CONFIG / "defaults.yaml").items():
        given[key] = (
            default | given.get(key, {}) if isinstance(default, dict) else given.get(key, default)
        )
    study = cast(Study, {"name": piece.name, "piece": piece, "title": piece.name} | given)
    split_leads(study)
    check_models(study)
    check_years(study)
    check_metric(study)
    resolve_methods(study)
    resolve_inputs(study)
    resolve_continuation(study)
    resolve_basin(study)
    resolve_sites(study)
    check_monthly(study)
    return study


def check_names(what: str, names: Iterable[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        check_name(what, name)
        if seen.setdefault(name.lower(), name) != name:
            raise InputError(
                f"the {what} names {seen[name.lower()]} and {name} would share a folder on "
                "Windows and macOS. Rename one."
            )


def check_models(study: Study) -> None:
    check_names("model", study["models"])
    check_names("method", study["methods"])
    check_names("season", study["seasons"])
    for key, names, name in (
        ("models", study["models"], "observed"),
        ("seasons", study["seasons"], "all"),
    ):
        if name in names:
            raise InputError(f"{key}: the tables already use the name '{name}'. Choose another.")
    if kind_of(study).by_season and not study["seasons"]:
        raise InputError("a seasonal study needs `seasons`, such as {DJF: [12, 1, 2]}.")
    for name, model in study["models"].items():
        check_names("run", model["runs"])
        if study["validation"]["run"] not in model["runs"]:
            wrong = unknown(f"run of {name}", study["validation"]["run"], model["runs"])
            raise InputError(f"validation.run: {wrong}")
        for run in set(model.get("predictors", ())) - {"reanalysis", *model["runs"]}:
            wrong = unknown("run", run, ["reanalysis", *model["runs"]])
            raise InputError(f"models.{name}.predictors: {wrong}")


def check_metric(study: Study) -> None:
    kind = kind_of(study)
    if (name := study.get("ranking", {}).get("metric")) not in (None, *kind.scores):
        why = "" if kind.paired else ", whose days are not the observed days"
        raise InputError(
            f"ranking.metric: {name} cannot rank a study of kind "
            f"{study['kind']}{why}. Use one of {listed(kind.scores)}."
        )


def check_years(study: Study) -> None:
    validation, calibration = study["validation"], study["calibration"]
    period = validation.get("period")
    spans = {
        "calibration": calibration,
        "baseline": study.get("baseline"),
        "validation.period": period,
    }
    spans |= {f"periods.{name}": span for name, span in study["periods"].items()}
    spans |= {f"{place}.period": spec.get("period") for place, spec in inputs_of(study)}
    for place, span in spans.items():
        if span and span[0] > span[1]:
            raise InputError(f"{place}: {span} runs backwards. Put the first year first.")
    if validation["scheme"] != "split":
        if period or validation["run"] != "historical":
            raise InputError("validation: `period` and `run` go with `scheme: split`. Add that.")
    elif not period:
        raise InputError("validation: `scheme: split` needs a `period`, such as [1991, 2000].")
    elif calibration and period[0] <= calibration[1] and calibration[0] <= period[1]:
        raise InputError(
            f"validation.period {period} overlaps calibration {calibration}, so it would not "
            "be held out. Shorten one of them."
        )
