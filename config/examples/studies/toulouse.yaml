# Temperature 30 hours ahead, which is measured after the next run has started.
extends: bashar
title: "Toulouse: quantile mapping, BMA and a grand ensemble of TIGGE temperature"
variable: tas
stations: stations/toulouse.csv
observed: {source: example, set: toulouse_gauge, period: null}
models:
  ECMWF: {lead_days: 2, runs: {historical: {source: example, set: toulouse_ecmwf, period: null}}}
  UKMO: {lead_days: 2, runs: {historical: {source: example, set: toulouse_ukmo, period: null}}}
  ECCC: {lead_days: 2, runs: {historical: {source: example, set: toulouse_eccc, period: null}}}
  KMA: {lead_days: 2, runs: {historical: {source: example, set: toulouse_kma, period: null}}}
  NCMRWF: {lead_days: 2, runs: {historical: {source: example, set: toulouse_ncmrwf, period: null}}}
validation: {scheme: leave_one_year_out, folds: null}
scores: {thresholds: [10]} # the Brier skill is of a morning of 10 degC or more
windows_every: 1 # two years are too few to skip days in the search for BMA's window
basin: null
paper: {data: example}
