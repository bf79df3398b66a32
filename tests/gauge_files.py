"""Writing small gauge files, and reading them back as plain dictionaries."""

import numpy as np
import pandas as pd

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tabular import read_tabular

TWO = {"000212": "Urmia", "B7": "یزد"}
ONE = {"000212": "Urmia"}


def station_table(names, **columns):
    place = dict.fromkeys(("lon", "lat", "elevation"), np.nan)
    return pd.DataFrame({"id": list(names), "name": list(names.values())} | place | columns)


def write(path, content, encoding="utf-8"):
    """Text or bytes as they are; a mapping of sheets, each a list of rows, as a workbook."""
    if isinstance(content, dict):
        import openpyxl

        book = openpyxl.Workbook(write_only=True)
        for name, rows in content.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return str(path)


def read_files(files, stations=TWO, of="pr", **spec):
    table = station_table(stations) if isinstance(stations, dict) else stations
    return read_tabular(Request({"files": list(map(str, files))} | spec, of, table))


def by_date(array):
    """For each station, its values by date, without the gaps."""
    dates = [str(time)[:10] for time in array["time"].values]
    return [
        {date: value for date, value in zip(dates, column, strict=True) if not np.isnan(value)}
        for column in array.transpose("station", "time").values.tolist()
    ]


def read(folder, files, stations=TWO, of="pr", **spec):
    """Read one text, or a mapping of file names to their content."""
    files = {"g.csv": files} if isinstance(files, str | bytes) else files
    paths = [write(folder / name, content) for name, content in files.items()]
    return by_date(read_files(paths, stations, of, **spec))
