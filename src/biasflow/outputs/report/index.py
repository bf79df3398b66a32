"""results/index.html: every study that has a report, whichever run made it."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from biasflow.outputs.report.pages import write_page
from biasflow.runtime import layout
from biasflow.runtime.storage import whole
from biasflow.study import Study

SUMMARY = "summary.json"


def save_summary(study: Study, finding: list[str], path: str) -> None:
    """Keep what the index says of a study beside its report."""
    summary = {key: study[key] for key in ("name", "title", "kind", "variable", "origin")}
    text = json.dumps(summary | {"finding": finding}, indent=2, ensure_ascii=False)
    with whole(path) as partial:
        partial.write_text(text + "\n", "utf-8")


def write_index(waiting: Mapping[str, list[str]]) -> None:
    """`waiting` names the studies that cannot run yet, with the reasons."""
    summaries = (page.with_name(SUMMARY) for page in reports())
    studies = [
        json.loads(file.read_text("utf-8")) | {"name": file.parent.name}
        for file in sorted(summaries)
        if file.is_file()
    ]
    write_page("index.html", layout.INDEX, studies=studies, waiting=waiting)


def refresh_index(waiting: Mapping[str, list[str]]) -> None:
    """Write the index at the end of any run, once there is a page to list or to strike out."""
    if reports() or Path(layout.INDEX).exists():
        with suppress(OSError):  # a full disk has been reported by the job that it stopped
            write_index(waiting)


def reports() -> list[Path]:
    return list(Path().glob(layout.REPORT.format(study="*")))
