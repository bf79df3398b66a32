"""Tables as a paper lays them out, with its printed values beside ours."""

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.outputs.report.sheets import GROUP, PRINTED
from biasflow.papers import on_example


def texts(values: pd.DataFrame, decimals: int | dict[str, int]) -> pd.DataFrame:
    """Numbers as text, with so many decimals in all columns or in each of the named ones."""
    places = decimals if isinstance(decimals, dict) else dict.fromkeys(values, decimals)
    return pd.DataFrame(
        {name: values[name].map(f"{{:z.{n}f}}".format, "ignore") for name, n in places.items()}
    )


def beside(results: Results, ours: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """Our cells, each followed by the printed one with the same row and column, if there is one."""
    cells = ours.astype(object).fillna("–").astype(str)
    if on_example(results):
        return cells
    theirs = printed.reindex(index=ours.index, columns=ours.columns)
    return cells + theirs.map(PRINTED.format, "ignore").astype(object).fillna("").astype(str)


def flat(table: pd.DataFrame, *headings: str) -> pd.DataFrame:
    """With the rows' labels as the first columns, and two levels of headings joined."""
    names = [GROUP.join(name) if isinstance(name, tuple) else name for name in table.columns]
    return table.set_axis(names, axis=1).rename_axis(list(headings)).reset_index()
