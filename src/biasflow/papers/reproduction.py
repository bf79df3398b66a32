"""tables/reproduction.csv: a paper's numbers and claims beside ours."""

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Claim
from biasflow.runtime import plugins

COLUMNS = ["type", "source", "item", "published", "ours", "verdict", "note"]
VERDICTS = {True: "holds", False: "fails", None: "not judged"}


def reproduction_table(results: Results) -> pd.DataFrame:
    """Rows of three types: `number`, `claim`, and `printed_check`, which needs no data.

    Synthetic data can say nothing about a claim, so on them none is judged.
    """
    paper = plugins.module("papers", f"{results.study['paper']['module']}.claims")
    rows: list[dict] = [
        {"type": "number", **{key: shown(value) for key, value in number._asdict().items()}}
        for number in paper.numbers(results)
    ]
    for claim in paper.claims(results):
        if results.synthetic:
            claim = Claim(claim.text, None, f"On synthetic data: {claim.evidence}")
        rows.append(judged("claim", "Text", claim))
    source = "Printed tables, transcribed by a model"
    rows += [judged("printed_check", source, check) for check in paper.printed_checks()]
    return pd.DataFrame(rows, columns=COLUMNS)


def judged(kind: str, source: str, claim: Claim) -> dict[str, str]:
    verdict = VERDICTS[None if claim.holds is None else bool(claim.holds)]
    return {
        "type": kind,
        "source": source,
        "item": claim.text,
        "verdict": verdict,
        "note": claim.evidence,
    }


def shown(value: object) -> object:
    return float(f"{value:.5g}") if isinstance(value, float) else value
