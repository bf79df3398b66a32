"""The skill of series at sites and of filled gaps on real data, and the cost of 1,000 sites.

PYTHONPATH=tests python benchmarks/sites.py [skill | cost]
"""

import resource
import sys
import time
from contextlib import chdir
from tempfile import TemporaryDirectory

from measuring import verdict
from networks import at_sites, germany, hills, ingested, real_study, scored

from biasflow.engine.folds import Plan
from biasflow.evaluation.filling import gap_scores


def skill() -> None:
    for name, study in {
        "Germany, ERA5": germany,
        "Iberia, NCEP temperature": lambda: real_study("iberia", "tas", "ncep_tas.nc"),
        "Iberia, NCEP rain": lambda: real_study("iberia", "pr", "ncep_pr.nc"),
        "Valparaiso, CHIRPS": lambda: real_study("valparaiso", "pr", "chirps_pr.nc"),
        "Valparaiso, PERSIANN": lambda: real_study("valparaiso", "pr", "persiann-cdr_pr.nc"),
    }.items():
        results = ingested(study())
        if name.startswith("Valparaiso"):  # eight months, too few for the folds of a whole study
            results.plans["M"] = Plan(1, (1983,), ())
        gaps = gap_scores(results).query("scope == 'overall'").set_index("method")
        tables = (
            t.loc[:, first:] for t, first in ((scored(results), "delivered"), (gaps, "hidden"))
        )
        print(name, *(table.round(3).to_string() for table in tables), "", sep="\n")


def cost() -> None:
    """Made-up data, from the files to sites/, with the leave-one-out scores."""
    for variable in ("tas", "pr"):
        study, _ = hills(variable, gauges=100, sites=1000, years=30)
        start = time.process_time()
        scored(results := ingested(study))
        at_sites(results)
        seconds = time.process_time() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{variable}: {seconds:.0f} CPU s, {peak:.0f} MB", verdict(seconds < 60 and peak < 2000)
        )


for part in (skill, cost):
    if part.__name__ in (sys.argv[1:] or [part.__name__]):
        with TemporaryDirectory() as folder, chdir(folder):
            part()
