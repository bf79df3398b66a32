"""The table of a study's sources."""

import pandas as pd


def summary(receipts: list[pd.DataFrame]) -> pd.DataFrame:
    """A row for each input and service. `absent` counts the pieces that the service lacked."""
    pieces = pd.concat(receipts).drop_duplicates(["input", "record"])
    pieces = pieces.assign(warnings=pieces.get("warnings"))  # the first release wrote none
    pieces = pieces.assign(day=pieces["date"].str[:10], absent=pieces["bytes"].isna())
    table = pieces.groupby(["input", "source"], sort=False).agg(
        url=("url", "first"),
        files=("bytes", "count"),
        absent=("absent", "sum"),
        megabytes=("bytes", lambda sizes: round(sizes.sum() / 1e6, 2)),
        first_date=("day", "min"),
        last_date=("day", "max"),
        licence=("licence", "first"),
        warnings=("warnings", lambda notes: " ".join(notes.dropna().unique())),
    )
    return table.reset_index()
