"""A study's jobs in this process, from its inputs to its recommended series.

They write under results/ in the working directory, as the rules do.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from biasflow.engine.jobs import Correction, combined_run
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
from biasflow.outputs.recommended import deliver
from biasflow.runtime import layout
from biasflow.runtime.storage import save_array, save_table
from biasflow.study import Input, Study
from biasflow.study.contents import runs_read
from biasflow.study.correction_inputs import Files, component_files, correction_files, issue_files
from biasflow.study.pieces import path_of
from biasflow.study.temperature_order import correction_bounds, recommended_bounds


def request(study: Study, spec: Input, model: str = "") -> Request:
    given = spec, study["variable"], read_stations(study["stations"]), study["interpolation"]
    if not model:
        return Request(*given)
    return Request(*given, kind=study["kind"], lead_days=study["models"][model]["lead_days"])


def ingest_run(study: Study, model: str, run: str) -> None:
    array = read_input(request(study, study["models"][model]["runs"][run], model))
    save_array(array, path_of(study, layout.RAW, model=model, run=run), study["origin"])


def ingest(study: Study) -> None:
    note_late_gauges(study)
    gauges = read_input(request(study, study["observed"]))
    save_array(gauges, path_of(study, layout.OBSERVED), study["origin"])
    for model, run in runs_read(study):
        ingest_run(study, model, run)
    for model, settings in study["models"].items():
        for run, spec in settings.get("predictors", {}).items():
            path = path_of(study, layout.PREDICTORS, model=model, run=run)
            save_array(read_predictors(request(study, spec)), path, study["origin"])
    continue_runs(study)


def correct_all(study: Study, studies: Mapping[str, Study]) -> Results:
    """`studies` has the other variables, which bound its temperatures and are corrected first."""
    for model, settings in study["models"].items():
        for run in settings["runs"] if "components" in settings else ():
            files = component_files(study, model, run)
            array = combined_run(settings["components"], study["piece"], **files)
            save_array(array, path_of(study, layout.RAW, model=model, run=run), study["origin"])
        for method in settings["methods"]:
            for each in (*settings["runs"], None):
                correct_one(study, studies, model, method, each)
    return Results(study)


def correct_one(
    study: Study, studies: Mapping[str, Study], model: str, method: str, run: str | None
) -> None:
    """A run, or with None the held-out years."""
    files = correction_files(study, model, method, run)
    files |= correction_bounds(studies, study, model, method, run)
    issue_first(study, files)
    job = Correction(study, model, method, files, 1)
    patterns = (layout.CORRECTED, layout.FIT) if run else (layout.HELD_OUT, layout.HELD_OUT_FIT)
    paths = (path_of(study, each, model=model, run=run, method=method) for each in patterns)
    job.save(job.whole_run() if run else job.held_out(), *paths)


def issue_first(study: Study, files: Files) -> None:
    """Write the series "as issued" that are among a job's inputs."""
    for file in map(Path, np.hstack(list(files.values()))):
        if "as_issued" in file.parts and not file.exists():
            model, run = file.parts[-3:-1]
            needed = issue_files(study, model, file.stem, run)
            issue_first(study, needed)
            job = Correction(study, model, file.stem, needed, 1)
            save_array(job.issued().to_array(job.like), file, study["origin"])


def judge(results: Results) -> Results:
    """Write scores.csv and the tables of the verdict."""

    def path(table: str) -> str:
        return results.path(layout.TABLE, table=table)

    origin = results.study["origin"]
    save_table(score_table(results), path("scores"), origin)
    evidence = gather(results)
    save_table(ranking_table(results, evidence.ranked), path("ranking"), origin)
    save_table(scorecard_table(results, evidence), path("scorecard"), origin)
    recommendation, by_model = recommendation_tables(results, evidence)
    save_table(recommendation, path("recommendation"), origin)
    save_table(by_model, path("recommended_methods"), origin)
    save_analogues(results, by_model, results.path(layout.ANALOGUES))
    return results


def deliver_run(study: Study, studies: Mapping[str, Study], model: str, run: str) -> str:
    """Write a run's recommended series, and give its path."""
    files = recommended_bounds(studies, study, model, run) | {
        "choices": path_of(study, layout.TABLE, table="recommended_methods"),
        "analogues": path_of(study, layout.ANALOGUES),
    }
    deliver(
        study, model, run, files, path := path_of(study, layout.RECOMMENDED, model=model, run=run)
    )
    return path
