"""What a study holds, and which tables it therefore gets."""

from biasflow.runtime import layout
from biasflow.series.kinds import KINDS
from biasflow.study import Study, kind_of
from biasflow.study.download_requests import requests_of
from biasflow.study.leads import has_leads, leads_with
from biasflow.study.pieces import is_divided, path_of
from biasflow.study.variables import runs_of

OF_EVERY_STUDY = (
    "quality",
    "scores",
    "trends",
    "fallbacks",
    "ranking",
    "scorecard",
    "recommendation",
    "recommended_methods",
)
OF_A_FUTURE = KINDS["projection"].tables
# A study of several variables has these for all of them together.
OF_THE_ANSWER = ("recommendation", "scorecard", "site_scores", *OF_A_FUTURE)


def tables_of(study: Study) -> list[str]:
    """The tables that a study's figures and report are made from."""
    wanted = {
        "sources": bool(requests_of(study)),
        "change_signal": has_future(study),
        "lead_skill": has_leads(study),
        "scenario_scores": kind_of(study).daily_forecast,
        "tercile_forecast": bool(new_forecasts(study)),
        "thiessen": "basin" in study,
        "basin_scores": "basin" in study and kind_of(study).day_by_day and not is_divided(study),
        "site_scores": "sites" in study,
        "sites": "sites" in study,
        "exports": "export" in study,
    }
    return [*OF_EVERY_STUDY, *kind_of(study).tables, *filter(wanted.get, wanted)]


def joined_tables(parts: list[Study]) -> list[str]:
    """The tables of a study of several variables."""
    shared = [name for name in OF_THE_ANSWER if name in tables_of(parts[0])]
    return shared + ["exports"] * ("export" in parts[0]["whole"])


def runs_read(study: Study) -> list[tuple[str, str]]:
    """Each model and run that comes from files, and not from other models."""
    models = study["models"].items()
    return [
        (name, run) for name, model in models if "components" not in model for run in model["runs"]
    ]


def series_read(study: Study) -> list[str]:
    """The files of the gauges and of those runs."""
    runs = (path_of(study, layout.RAW, model=m, run=run) for m, run in runs_read(study))
    return [path_of(study, layout.OBSERVED), *runs]


def run_files(study: Study) -> list[str]:
    """The gauges and every run, raw and corrected, with their fits and any plan of the years."""
    paths = [path_of(study, layout.OBSERVED)]
    for model, settings in study["models"].items():
        paths += [path_of(study, layout.PLAN, model=model)] * is_divided(study)
        for run in settings["runs"]:
            paths.append(path_of(study, layout.RAW, model=model, run=run))
            paths += [
                path_of(study, pattern, model=model, run=run, method=method)
                for method, entry in settings["methods"].items()
                for pattern in (layout.CORRECTED, layout.FIT)[: 1 if entry["rule"] else 2]
            ]
    return paths


def held_out_files(study: Study) -> list[str]:
    return [
        path_of(study, pattern, model=model, method=method)
        for model, settings in study["models"].items()
        for method, entry in settings["methods"].items()
        if entry["held_out"]
        for pattern in (layout.HELD_OUT, layout.HELD_OUT_FIT)[: 1 if entry["rule"] else 2]
    ]


def recommended_files(study: Study) -> list[str]:
    runs = sorted(runs_of([study]))
    return [path_of(study, layout.RECOMMENDED, model=model, run=run) for model, run in runs]


def scenario_files(parts: list[Study]) -> list[str]:
    """Of a study's variables together."""
    return sorted(
        {
            layout.SCENARIOS.format(
                study=part["piece"].study, model=m.get("lead_of", name), run=run
            )
            for part in parts
            for name, m in part["models"].items()
            for run in m["runs"]
            if kind_of(part).daily_forecast
        }
    )


def scenario_inputs(study: Study, model: str, run: str) -> list[str]:
    files = [path_of(study, layout.OBSERVED)]
    for name in leads_with(study, model, run):
        files.append(path_of(study, layout.RECOMMENDED, model=name, run=run))
        parts = study["models"][name].get("components", [name])
        files += [path_of(study, layout.RAW, model=part, run=run) for part in parts]
    return files


def has_future(study: Study) -> bool:
    """Whether it is a projection with named periods, or with a run besides the historical one."""
    scenarios = any(len(model["runs"]) > 1 for model in study["models"].values())
    return not kind_of(study).paired and (scenarios or bool(study["periods"]))


def new_forecasts(study: Study) -> list[tuple[str, str]]:
    """Each model with each of its runs that is neither fitted on nor scored."""
    return [
        (name, run)
        for name, model in study["models"].items()
        for run in model["runs"]
        if kind_of(study).by_season and run not in ("historical", study["validation"]["run"])
    ]
