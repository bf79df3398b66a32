"""The field's names for methods and scenarios, for figures, tables and sentences."""

import re

METHODS = {
    "observed": "Observed",
    "raw": "Raw model",
    "baseline": "Observations reused",
    "climatology": "Climatology",
    "linear_scaling": "Linear scaling",
    "variance_scaling": "Variance scaling",
    "loci": "LOCI",
    "power_transform": "Power transformation",
    "distribution_mapping": "Distribution mapping",
    "delta_change": "Delta change",
    "eqm": "EQM",
    "pqm": "PQM",
    "pqm_weibull": "PQM (Weibull)",
    "gpqm": "GPQM",
    "ptf": "PTF",
    "ptf_scale": "PTF (scale)",
    "ptf_linear": "PTF (linear)",
    "ptf_power": "PTF (power)",
    "ptf_power_x0": "PTF (power with offset)",
    "ptf_expasympt": "PTF (exponential)",
    "ptf_expasympt_x0": "PTF (exponential with offset)",
    "dist": "DIST",
    "quant": "QUANT",
    "rquant": "RQUANT",
    "ssplin": "SSPLIN",
    "qdm": "QDM",
    "qdm_narrow": "QDM (31 days)",
    "anchored": "Anchored QDM",
    "dqm": "DQM",
    "cdft": "CDF-t",
    "isimip": "ISIMIP3BASD",
    "mbcn": "MBCn",
    "nested": "NBC",
    "sdsm": "SDSM",
    "sdsm_scaled": "SDSM + linear scaling",
    "bma": "BMA",
    "bma_equal": "BMA with equal weights",
    "emos": "EMOS",
    "equal_weights": "Equal weights",
}


def label(method: str) -> str:
    """A method's name. A label that the user made up stays as it is.

    >>> label("ptf_power"), label("my_method")
    ('PTF (power)', 'my_method')
    """
    return METHODS.get(method, method)


def in_sentence(method: str) -> str:
    """
    >>> in_sentence("raw"), in_sentence("linear_scaling"), in_sentence("ptf_power")
    ('the raw model', 'linear scaling', 'PTF (power)')
    """
    name = label(method)
    plain = method in METHODS and name[1:].islower()
    return "the " * (method == "raw") + (name.lower() if plain else name)


def run_label(run: str) -> str:
    """A scenario's name; other runs keep theirs.

    >>> run_label("ssp585"), run_label("rcp45"), run_label("wet")
    ('SSP5-8.5', 'RCP4.5', 'wet')
    """
    if found := re.fullmatch(r"ssp(\d)(\d)(\d)", run, re.IGNORECASE):
        return "SSP{}-{}.{}".format(*found.groups())
    if found := re.fullmatch(r"rcp(\d)(\d)", run, re.IGNORECASE):
        return "RCP{}.{}".format(*found.groups())
    return "Historical" if run == "historical" else run
