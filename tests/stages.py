"""A study's stages up to its corrected series, in this process: seconds quicker than Snakemake."""

from pathlib import Path

import pandas as pd

from biasflow.evaluation.changes import change_table
from biasflow.evaluation.projected_change import basin_trends, basin_years, change_slices
from biasflow.evaluation.table import score_table
from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.sample.world import World
from biasflow.notebook.steps import correct_all, deliver_run, ingest, judge
from biasflow.runtime import layout, plugins
from biasflow.runtime.storage import save_table, whole
from biasflow.study.inputs import inputs_of
from biasflow.study.load import load_studies
from biasflow.study.variables import runs_of


def corrected(settings):
    """Write the study's series under the working directory, as the study `s`."""
    (results,) = corrected_parts(settings)
    return results


def corrected_parts(settings):
    """`corrected`, for each variable. List tasmax, tasmin and tas in that order."""
    studies = load_studies({"studies": {"s": settings}})
    for study in studies.values():
        write_samples(study)
        ingest(study)
    return [correct_all(study, studies) for study in studies.values()]


def write_samples(study):
    for _, spec in inputs_of(study):
        if "sample" in spec:
            own = {k: v for k, v in spec["sample"].items() if k not in ("generator", "file")}
            world = World(read_stations(study["stations"]), study["variable"], **study["sample"])
            generator = plugins.module("inputs.sample", spec["sample"]["generator"])
            with whole(Path(spec["files"][0])) as path:
                generator.write(path, world, **own)


judged = judge


def recommended(results):
    """Write recommended/ of a study of one variable, after `judged`."""
    for model, run in runs_of([results.study]):
        deliver_run(results.study, {}, model, run)
    return results


def run_reanalysis(settings):
    """`corrected`, and then scores.csv and changes.csv."""
    results = corrected(settings)
    for name, table in (("scores", score_table), ("changes", change_table)):
        save_table(table(results), results.path(layout.TABLE, table=name), results.study["origin"])
    return results


def delivered(settings, methods):
    """`corrected_parts`, and then recommended/ as if each variable's choice were in `methods`."""
    parts = corrected_parts(settings)
    studies = {part.study["name"]: part.study for part in parts}
    for results in parts:
        study, variable = results.study, results.study["variable"]
        choice = {"variable": variable, "method": methods[variable], "reason": "It is given."}
        by_model = pd.DataFrame(choice | {"model": results.models})
        choices = results.path(layout.TABLE, table="recommended_methods")
        save_table(by_model, choices, "real")
        path = results.path(layout.TABLE, table="recommendation")
        save_table(pd.DataFrame([choice]), path, "real")
        for model, run in runs_of([study]):
            deliver_run(study, studies, model, run)
    return parts


def projected(results):
    """Write the tables of the projected change, and give them."""
    years = basin_years(results)
    tables = {"basin_years": years, "basin_trends": basin_trends(results, years)}
    slices = list(change_slices(results))
    tables |= {name: pd.concat([each[name] for each in slices]) for name in slices[0]}
    for name, table in tables.items():
        save_table(table, results.path(layout.TABLE, table=name), "real")
    return {name: results.table(name) for name in tables}
