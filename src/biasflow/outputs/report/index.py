"""results/index.html: every study that has a report, whichever run made it."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from biasflow.outputs.report.pages import filled, write_page
from biasflow.outputs.report.verdicts import ELSEWHERE, findings, real_results
from biasflow.runtime import layout
from biasflow.runtime.storage import whole
from biasflow.study import Study

SUMMARY = "summary.json"
Summary = dict[str, Any]
# What a summary keeps of a paper.
OF_A_PAPER = (
    "module", "data", "citation", "question", "finding", "rebuilt", "cover",
    "main", "claims", "tally", "our_checks",
)  # fmt: skip
BEGIN, END = "<!--claims-->\n", "<!--/claims-->"


def save_summary(
    study: Study,
    finding: list[str],
    path: str,
    paper: Summary | None = None,
    answer: Sequence[str] = (),
    cautions: Sequence[str] = (),
) -> None:
    """Keep what the index and the terminal say of a study beside its report."""
    summary: Summary = {key: study[key] for key in ("name", "title", "kind", "variable", "origin")}
    summary |= {
        "finding": finding,
        "answer": answer,
        "cautions": cautions,
        "credit": study.get("credit", []),
    }
    if paper:
        summary["paper"] = {key: paper[key] for key in OF_A_PAPER}
    text = json.dumps(summary, indent=2, ensure_ascii=False)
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
    real = real_results(studies)
    papers = [s for s in studies if "paper" in s and s["paper"].get("data") != "example"]
    for study in papers:
        show_examples(study, elsewhere(real, study))
    write_page(
        "index.html",
        layout.INDEX,
        studies=studies,
        own=[study for study in studies if not {"paper", "records"} & set(study)],
        papers=papers,
        examples=[each for each in real if each["data"] in ELSEWHERE and not each["recorded"]],
        table=findings(studies, real),
        waiting=waiting,
    )


def elsewhere(real: list[Summary], study: Summary) -> list[Summary]:
    module = study["paper"]["module"]
    return [each for each in real if each["module"] == module and each["data"] in ELSEWHERE]


def show_examples(study: Summary, examples: list[Summary]) -> None:
    """Put the examples' verdicts on a paper's page. They come from another run, before or after.

    The page keeps its date, so that Snakemake sees no change.
    """
    page = Path(layout.REPORT.format(study=study["name"]))
    old, dates = page.read_text("utf-8"), page.stat()
    if BEGIN in old:
        claims = filled("claims.html", study=study, paper=study["paper"], examples=examples)
        new = old[: old.index(BEGIN)] + BEGIN + claims + old[old.index(END) :]
        if new != old:
            with whole(page) as partial:
                partial.write_text(new, "utf-8")
                os.utime(partial, ns=(dates.st_atime_ns, dates.st_mtime_ns))


def refresh_index(waiting: Mapping[str, list[str]]) -> None:
    """Write the index at the end of any run, once there is a page to list or to strike out."""
    if reports() or Path(layout.INDEX).exists():
        with suppress(OSError):  # a full disk has been reported by the job that it stopped
            write_index(waiting)


def reports() -> list[Path]:
    return list(Path().glob(layout.REPORT.format(study="*")))
