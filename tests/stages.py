"""A study's stages up to its corrected series, in this process: seconds quicker than Snakemake."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from biasflow.engine.jobs import Correction, combined_run
from biasflow.evaluation.changes import change_table
from biasflow.evaluation.projected_change import basin_trends, basin_years, change_slices
from biasflow.evaluation.ranking.evidence import gather
from biasflow.evaluation.ranking.recommendation import recommendation_tables, save_analogues
from biasflow.evaluation.ranking.scorecard import scorecard_table
from biasflow.evaluation.ranking.table import ranking_table
from biasflow.evaluation.results import Results
from biasflow.evaluation.table import score_table
from biasflow.inputs.continuation import continue_runs, note_late_gauges
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.inputs.readers.predictors import read_predictors
from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.sample.world import World
from biasflow.outputs.recommended import deliver
from biasflow.runtime import layout, plugins
from biasflow.runtime.storage import save_array, save_table, whole
from biasflow.study.correction_inputs import component_files, correction_files, issue_files
from biasflow.study.inputs import inputs_of
from biasflow.study.load import load_studies
from biasflow.study.temperature_order import correction_bounds, recommended_bounds
from biasflow.study.variables import runs_of


def corrected(settings):
    """Write the study's series under the working directory, as the study `s`."""
    (results,) = corrected_parts(settings)
    return results


def corrected_parts(settings):
    """`corrected`, for each variable. List tasmax, tasmin and tas in that order."""
    studies = load_studies({"studies": {"s": settings}})
    for study in studies.values():
        note_late_gauges(study)
        ingest_part(study)
        continue_runs(study)
    return [corrected_part(studies, study) for study in studies.values()]


def ingest_part(study):
    stations = read_stations(study["stations"])

    def ingest(read, spec, pattern, **names):
        request = Request(spec, study["variable"], stations, study["interpolation"])
        if pattern == layout.RAW:
            lead = study["models"][names["model"]]["lead_days"]
            request = replace(request, kind=study["kind"], lead_days=lead)
        array = read(request)
        save_array(array, pattern.format(study=study["name"], **names), study["origin"])

    for _, spec in inputs_of(study):
        if "sample" in spec:
            own = {k: v for k, v in spec["sample"].items() if k not in ("generator", "file")}
            world = World(stations, study["variable"], **study["sample"])
            with whole(Path(spec["files"][0])) as path:
                plugins.module("inputs.sample", spec["sample"]["generator"]).write(
                    path, world, **own
                )
    ingest(read_input, study["observed"], layout.OBSERVED)
    for model, parts in study["models"].items():
        for run, spec in parts["runs"].items():
            if "components" not in parts:
                ingest(read_input, spec, layout.RAW, model=model, run=run)
        for run, spec in parts.get("predictors", {}).items():
            ingest(read_predictors, spec, layout.PREDICTORS, model=model, run=run)


def corrected_part(studies, study):
    for model, parts in study["models"].items():
        for run in parts["runs"] if "components" in parts else ():
            combine_parts(study, model, run)
        for method in parts["methods"]:
            for run in (*parts["runs"], None):
                files = correction_files(study, model, method, run)
                files |= correction_bounds(studies, study, model, method, run)
                issue_first(study, files)
                job = Correction(study, model, method, files, 1)
                paths = (
                    (layout.CORRECTED, layout.FIT)
                    if run
                    else (layout.HELD_OUT, layout.HELD_OUT_FIT)
                )
                names = {"study": study["name"], "model": model, "run": run, "method": method}
                job.save(
                    job.whole_run() if run else job.held_out(), *(p.format(**names) for p in paths)
                )
    return Results(study)


def combine_parts(study, model, run):
    array = combined_run(
        study["models"][model]["components"], study["piece"], **component_files(study, model, run)
    )
    save_array(array, layout.RAW.format(study=study["name"], model=model, run=run), study["origin"])


def issue_first(study, files):
    """Write the series "as issued" that are among a job's inputs."""
    for file in map(Path, np.hstack(list(files.values()))):
        if "as_issued" in file.parts and not file.exists():
            model, run = file.parts[-3:-1]
            needed = issue_files(study, model, file.stem, run)
            issue_first(study, needed)
            job = Correction(study, model, file.stem, needed, 1)
            save_array(job.issued().to_array(job.like), file, study["origin"])


def judged(results):
    """Write scores.csv and the tables of the verdict, and give back the results."""

    def save(name, table):
        save_table(table, results.path(layout.TABLE, table=name), results.study["origin"])

    save("scores", score_table(results))
    evidence = gather(results)
    save("ranking", ranking_table(results, evidence.ranked))
    save("scorecard", scorecard_table(results, evidence))
    names = "recommendation", "recommended_methods"
    for name, table in zip(names, recommendation_tables(results, evidence), strict=True):
        save(name, table)
    save_analogues(results, table, results.path(layout.ANALOGUES))
    return results


def recommended(results):
    """Write recommended/ of a study of one variable, after `judged`."""
    for model, run in runs_of([results.study]):
        files = {"choices": results.path(layout.TABLE, table="recommended_methods")}
        files["analogues"] = results.path(layout.ANALOGUES)
        target = results.path(layout.RECOMMENDED, model=model, run=run)
        deliver(results.study, model, run, files, target)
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
            files = {"choices": choices} | recommended_bounds(studies, study, model, run)
            names = {"study": study["name"], "model": model, "run": run}
            deliver(study, model, run, files, layout.RECOMMENDED.format(**names))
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
