# CanESM2 from Rook and ESGF, NCEP/NCAR Reanalysis 1 from NOAA PSL, and the station from IRIMO's
# records, which end in 2018. The paper names no predictors; these are our candidates, all above the
# ground at Yazd. They are large, so the study `yazd_light` runs without them.
observed:
  source: gauges
  irimo: {"40821": "40821"}
  ghcn: {"40821": IRM00040821}
  gsod: {"40821": "40821099999"}
  held_by: the Iran Meteorological Organization (IRIMO)
models:
  CanESM2:
    runs:
      historical: {source: cmip5}
      rcp85: {source: cmip5}
    predictors:
      reanalysis: {source: ncep, fields: &fields [psl, tas, ta700, zg500, hus700]}
      historical: {source: cmip5, fields: *fields}
      rcp85: {source: cmip5, fields: *fields}
