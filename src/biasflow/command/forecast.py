"""`biasflow forecast`: post-process new forecasts with the method that a study chose."""

import datetime
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from biasflow.errors import InputError, in_words, listed, unknown
from biasflow.evaluation.results import Results
from biasflow.outputs.forecast import folder as folders
from biasflow.outputs.forecast.issue import (
    arrive,
    fingerprint,
    issue,
    keep_all,
    latest_start,
    take_start,
)
from biasflow.outputs.forecast.page import write_forecast_page
from biasflow.outputs.scenarios import save_scenarios
from biasflow.runtime import layout
from biasflow.runtime.storage import save_table
from biasflow.series.dates import Dates
from biasflow.study import Study, kind_of
from biasflow.study.leads import leads_of, rivals
from biasflow.study.load import load_studies
from biasflow.study.syntax import read_study_file
from biasflow.study.variables import by_whole


def forecast(
    file: str,
    new: Sequence[str],
    *,
    study: str | None = None,
    start: datetime.date | None = None,
    partial: bool = False,
    again: bool = False,
) -> Iterator[str]:
    """Issue one start, and give the lines for the terminal. A refusal changes no file."""
    studies = chosen_study(file, study)
    files, origin = by_model(studies[0], new), studies[0]["origin"]
    parts = [arrive(Results(each), files) for each in studies]
    model, cautions = chosen_model(parts[0].results, files)
    if start:
        date = Dates.from_time([start])
    else:
        date = Dates.from_days(np.array([max(map(latest_start, parts))]))
    lacks = [words for part in parts for words in take_start(part, date.ordinal[0])]
    folder = Path(layout.FORECASTS.format(study=studies[0]["piece"].study), date.text(0))
    if not again:
        folders.refuse_repeat(folder, fingerprint(parts))
    if lacks and not partial:
        raise InputError(
            f"the forecast of {date.text(0)} in {listed(new, 3)} is not complete: "
            f"{'; '.join(lacks[:5])}. Nothing was changed. Fetch it again, choose another start "
            "with --start, or add --partial to issue what is there."
        )
    cautions += [f"The forecast is not complete: {words}." for words in lacks]
    if (last := max(folder.parent.glob("????-??-??"), default=folder)) > folder:
        cautions.append(
            f"This forecast is late: that of {last.name} is already issued. It uses only the "
            "observations from before its own start."
        )
    parts[0].cautions += cautions
    scenarios, chances = issue(parts, model, date)
    with folders.new_folder(folder) as place:
        about = {"model": model, folders.FINGERPRINT: fingerprint(parts)}
        save_scenarios(scenarios, place / "scenarios.nc", origin, about)
        save_table(chances, place / "probabilities.csv", origin)
        folders.write_exports(parts, model, scenarios, place)
        write_forecast_page(parts, model, scenarios, chances, place)
        for part in parts:
            keep_all(part)
    yield from (f"Warning: {caution}" for part in parts for caution in part.cautions)
    made_up = " from synthetic data" * (origin == "synthetic")
    yield f"Issued {model}'s forecast of {date.text(0)}{made_up}. Open {folder / 'forecast.html'}."


def chosen_study(file: str, name: str | None) -> list[Study]:
    """Its variables."""
    wholes = by_whole(load_studies(read_study_file(file), file).values())
    found = {key: parts for key, parts in wholes.items() if kind_of(parts[0]).forecast}
    if not found:
        raise InputError(f"{file} has no study of kind ensemble or seasonal. Write one first.")
    if name is None and len(found) > 1:
        raise InputError(f"{file} has the studies {listed(found)}. Choose one with --study.")
    if (name := name or next(iter(found))) not in found:
        raise InputError(f"--study: {unknown('study of forecasts', name, found)}")
    if not Path(layout.TABLE.format(study=found[name][0]["name"], table="recommendation")).exists():
        raise InputError(
            f"study {name} has no results here, so no method is chosen yet. First run: "
            f"biasflow --configfile {file}"
        )
    return found[name]


def sources_of(study: Study) -> dict[str, set[str]]:
    """Each model of the study file, with those whose files it needs."""
    models = study["models"]
    return {
        name: {
            models[part].get("lead_of", part)
            for model in leads.values()
            for part in models[model].get("components", [model])
        }
        for name, leads in leads_of(study).items()
    }


def by_model(study: Study, arguments: Sequence[str]) -> dict[str, list[str]]:
    """From arguments such as ECMWF=today.nc. A study of one model needs only the file."""
    names = [name for name, needs in sources_of(study).items() if needs == {name}]
    files: dict[str, list[str]] = {}
    for argument in arguments:
        name, _, file = argument.partition("=")
        if name not in names or not file:
            if names[1:]:
                raise InputError(
                    f"the study has the models {listed(names)}. Say whose each file is, as in "
                    f"{names[0]}={file or argument}."
                )
            name, file = names[0], argument
        files.setdefault(name, []).append(file)
    return files


def chosen_model(results: Results, files: dict[str, list[str]]) -> tuple[str, list[str]]:
    """The recommended one if its files are given, and else the first that is; and any caution."""
    best = results.table("recommendation")["model"].iloc[0]
    leads, sources, first = leads_of(results.study), sources_of(results.study), next(iter(files))
    best = next((name for name in leads if best in leads[name].values()), best)
    if not (absent := sorted(sources.get(best, {best}) - set(files))):
        return best, []
    is_choice = not set(leads[first].values()).isdisjoint(rivals(results.study))
    caution = f"The study recommends {best}, but no file of {in_words(absent)} is given."
    return first, [caution] * is_choice
