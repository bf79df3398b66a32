"""All that a study's page shows."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from biasflow.errors import listed
from biasflow.evaluation.metrics import metric_of
from biasflow.evaluation.results import Results
from biasflow.outputs.report import findings, provenance, rankings
from biasflow.outputs.report.answer import answer_values
from biasflow.outputs.report.cautions import answer_cautions
from biasflow.outputs.report.paper import paper_values
from biasflow.outputs.report.paragraph import paragraph
from biasflow.outputs.report.plates import plates_in
from biasflow.outputs.report.sheets import Sheet, sheet
from biasflow.outputs.report.water import water_values
from biasflow.runtime import layout
from biasflow.study.contents import OF_A_FUTURE

CAPTIONS = {
    "trends": "Trends of the annual values. Z and p tell how sure a trend is, "
    "and Sen's slope how fast.",
    "scorecard": "Each method against the raw model, aspect by aspect.",
    "changes": "Whether each score rises or falls from the raw model to each method.",
    "change_signal": "The model's projected change, before and after correction.",
    "histograms": "Rank and PIT histograms.",
    "lead_skill": "Held-out skill against climatology, lead by lead.",
    "scenario_scores": "The CRPS of the weather sequences in scenarios/, over days and the basin.",
    "thiessen": "The stations' Thiessen weights.",
    "basin_scores": "Scores of the basin mean.",
    "tercile_forecast": "The new forecasts, as the chance of each tercile.",
    "tercile_hindcast": "The hindcast's chance of each tercile, year by year.",
    "tercile_skill": "The skill of the tercile forecasts, with tests.",
    "site_scores": "Each gauge left out in turn and treated as a site. The overall rows are means "
    "of absolute values.",
    "sites": "Where each site lies among the gauges.",
    "exports": "The exported files.",
    "quality": "Checks of the input data, warnings first.",
    "sources": "Where the downloaded inputs came from.",
    "fallbacks": "Fits that had too few values, and what was done in their place.",
}
# Shown under "Data quality"; a table that is named nowhere here is shown under "Tables".
ABOUT_DATA = ("quality", "sources", "fallbacks")
ARRANGED = ("ranking", "scores", "recommendation", "recommended_methods", *OF_A_FUTURE)
# How the names of each section's figures begin.
SECTIONS = {"ranking": "(ranking|scorecard)$", "forecast": "forecast_", "change": "projected_"}


def page_values(results: Results, tables: list[str], inputs: pd.DataFrame) -> dict[str, Any]:
    """The values of study.html. `tables` are the study's CSV files; `inputs` its checksums."""
    study, ranking, names = results.study, results.table("ranking"), station_names(results)
    others = {
        name: any_table(results, name, names)
        for name in (Path(table).stem for table in tables)
        if name not in ARRANGED
    }
    skipped = findings.skipped_stations(results, ranking, names)
    forecast = others.pop("tercile_forecast", None)
    doubts = list(findings.doubts(results.table("quality"))) if "quality" in others else []
    figures = list(plates(results, ["change", "ranking", *["forecast"] * bool(forecast)]))
    paper = paper_values(results, figures, names) if "paper" in study else None
    return {
        "study": study,
        "variable": results.variable,
        "kind": results.kind,
        "stations": len(names),
        "validation": validation_words(results),
        "own_data": data_sentence(results),
        "answer": None if paper else answer_values([results], study["name"]),
        "water": [] if "whole" in study else water_values([results]),
        "paragraph": "" if paper or "whole" in study else paragraph([results]),
        "finding": findings.finding(results, ranking),
        "cautions": [
            *findings.cautions(results, ranking),
            *(answer_cautions(results) if paper else ()),
            *(f"{reason}: {listed(which, 10)}." for reason, which in skipped.items()),
            *(() if paper else doubts),
        ],
        "notices": [
            *provenance.presentable(study.get("notices", [])),
            *(doubts if paper else ()),
            *(download_warnings(results) if "sources" in others else ()),
        ],
        "metric": metric_of(study),
        "overall": list(rankings.overall_sheets(results, ranking)),
        "details": list(rankings.detail_sheets(results, ranking, names)),
        "forecast": forecast,
        "paper": paper,
        "plates": [plate for plate in figures if not paper or plate["name"] not in paper["shown"]],
        "tables": [
            *rankings.score_sheets(results),
            *(v for k, v in others.items() if k not in ABOUT_DATA),
        ],
        "skipped": skipped,
        "about_data": [others[name] for name in ABOUT_DATA if name in others],
        "inputs": sheet(inputs, "Input files, with their checksums.", "tables/inputs.csv"),
        "settings": provenance.settings_text(study),
        "versions": provenance.versions(),
    }


def data_sentence(results: Results) -> str:
    places = listed([row.name or row.id for row in results.stations.fillna("").itertuples()], 3)
    return f"{results.variable.label.lower()} at {places}"


def download_warnings(results: Results) -> list[str]:
    return results.table("sources").reindex(columns=["warnings"])["warnings"].dropna().tolist()


def plates(results: Results, sections: list[str]) -> Iterator[dict[str, Any]]:
    """Each figure with its section."""
    searched = [layout.WINDOWS] * ("windows_every" in results.study)
    for folder in (Path(results.path(pattern)) for pattern in (layout.FIGURES, *searched)):
        for plate in plates_in(folder):
            name = plate["name"]
            yield plate | {
                "name": name if folder.name == "figures" else folder.name,
                "section": next((k for k in sections if re.match(SECTIONS[k], name)), "general"),
            }


def station_names(results: Results) -> dict[str, str]:
    return {
        row.id: row.name or row.id
        if slug(row.name) in ("", slug(row.id))
        else f"{row.name} ({row.id})"
        for row in results.stations.fillna({"name": ""}).itertuples()
    }


def slug(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def any_table(results: Results, name: str, names: dict[str, str]) -> Sheet:
    caption = CAPTIONS.get(name, f"{name.replace('_', ' ').capitalize()}.")
    rows = results.table(name)
    if name == "trends" and "break_year" in rows:
        rows = rows.sort_values("break_year", key=pd.isna, kind="stable")
        caption += (
            " Those across a break in the gauge's record come first, and are marked."
            if rows["break_year"].notna().any()
            else " No break was found in the gauges' records."
        )
    shown = sheet(rows, caption, f"tables/{name}.csv", names)
    kinds = [
        "link" if (name, heading) == ("exports", "file") else kind
        for heading, kind in zip(shown.headings, shown.kinds, strict=True)
    ]
    return shown._replace(kinds=kinds, rows=provenance.presentable(shown.rows))


def validation_words(results: Results) -> str:
    plans = {results.plan(model) for model in results.models}
    first, last = min(min(p.tested) for p in plans), max(max(p.tested) for p in plans)
    years = f"{first}–{last}" if last > first else str(first)
    folds = max(len(plan.folds) for plan in plans)
    if folds == 1:
        return f"{years} held out"
    if all(len(plan.folds) == len(plan.tested) for plan in plans):
        return f"{years}, held out one year at a time"
    return f"{years}, held out in {folds} blocks of years"
