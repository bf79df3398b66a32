"""What the cell of a grid is called."""


def cell_id(lon: float, lat: float) -> str:
    """By position, so that a cell keeps its id, and its random draws, if the grid is cut.

    >>> cell_id(356.25, 40.0)
    '40N_3.75W'
    """
    lon, lat = round((lon + 180) % 360 - 180, 4), round(lat, 4)
    return f"{abs(lat):.7g}{'NS'[lat < 0]}_{abs(lon):.7g}{'EW'[lon < 0]}"
