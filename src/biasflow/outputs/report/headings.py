"""Words for the columns and scores whose names in the CSV files are short."""

from biasflow.study.names import label

WORDS = {
    "lon": "longitude",
    "lat": "latitude",
    "elevation": "elevation (m)",
    "area_km2": "area (km²)",
    "r2": "R²",
    "z": "Z",
    "n": "sample size",
    "mm": "(mm)",
    "percent": "(%)",
    "sd": "SD",
    "p01": "1st percentile",
    "p99": "99th percentile",
    "wasserstein": "Wasserstein",
    "taylor": "Taylor",
    "brier": "Brier",
}
CAPITALS = "acc bss crps crpss csi far mae pbias pod pofd rmsd rmse rocss rps rpss rrmse sr"
WORDS |= {word: word.upper() for word in CAPITALS.split()}


def in_plain(name: str) -> str:
    """A column or score in words.

    >>> in_plain("held_out_rmse"), in_plain("p99_bias"), in_plain("eqm")
    ('held-out RMSE', '99th percentile bias', 'EQM')
    """
    if name not in ("raw", "observed", "baseline") and label(name) != name:
        return label(name)
    spaced = WORDS.get(name, name).replace("held_out", "held-out").replace("in_sample", "in-sample")
    return " ".join(WORDS.get(word, word) for word in spaced.split("_"))
