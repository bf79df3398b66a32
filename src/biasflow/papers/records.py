"""results/iran_records/: what the papers print about their gauges, beside IRIMO's monthly records.

This needs no model, so it is part of the examples.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from biasflow.outputs.figures.saving import save_plates
from biasflow.outputs.report.pages import write_page
from biasflow.outputs.report.paper import mixed
from biasflow.papers.reproduction import judged
from biasflow.runtime import plugins
from biasflow.runtime.storage import save_table, whole
from biasflow.series.record import Record
from biasflow.study.credit import IRIMO_CREDIT

PAPERS = ("urmia", "iran_era5", "yazd")
TITLE = "The papers' own stations, in IRIMO's monthly records"


def gauges_in(file: str) -> dict[str, Record]:
    """Rain and mean temperature, by WMO number."""
    data = xr.load_dataset(file, engine="netcdf4")
    rain = data["rrr"] / data["time"].dt.days_in_month
    return {"pr": Record.of(rain), "tas": Record.of(data["t"])}


def findings(gauges: dict[str, Record]) -> Iterator[dict[str, Any]]:
    for name in PAPERS:
        paper = plugins.module("papers", f"{name}.records")
        yield {
            "module": name,
            "data": "records",
            "claims": [judged("claim", "Text", claim) for claim in paper.claims(gauges)],
            "our_checks": [],
            "numbers": [
                each._asdict()
                | {"published": mixed(each.published, 5), "ours": mixed(each.ours, 3)}
                for each in paper.numbers(gauges)
            ],
        }


def save_records(file: str, page: str, summary: str, table: str, figures: str) -> None:
    gauges = gauges_in(file)
    papers = list(findings(gauges))
    rows = [
        {"paper": paper["module"], "type": "number"} | row
        for paper in papers
        for row in paper["numbers"] + paper["claims"]
    ]
    frame = pd.DataFrame(rows)
    frame[["published", "ours"]] = frame[["published", "ours"]].apply(pd.to_numeric)
    save_table(frame, table, "real")
    plates = list(plugins.module("papers", "yazd.records").figures(gauges))
    save_plates(plates, Path(figures), "real")
    finding = [f"{c['item']} Verdict: {c['verdict']}." for each in papers for c in each["claims"]]
    about = {"name": Path(page).parent.name, "title": TITLE, "origin": "real", "records": papers}
    with whole(summary) as partial:
        text = json.dumps(
            about | {"finding": [f"{TITLE}.", *finding]}, indent=2, ensure_ascii=False
        )
        partial.write_text(text + "\n", "utf-8")
    shown = [{"file": f"figures/{p.name}", "caption": p.caption, "width": 835} for p in plates]
    write_page("records.html", page, **about, plates=shown, words=IRIMO_CREDIT)
