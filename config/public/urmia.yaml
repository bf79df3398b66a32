# GFDL-ESM4 from Rook or Pangeo, and the synoptic stations from IRIMO's records or NOAA's. Takab is
# in none of them.
observed:
  source: gauges
  irimo:
    "40712": "40712"
    "40706": "40706"
    "40727": "40727"
    "40713": "40713"
    "40726": "40726"
    "40710": "40710"
  ghcn: {"40712": IRM00040712, "40706": IR000040706}
  gsod:
    "40712": "40712099999"
    "40706": "40706099999"
    "40727": "40727099999"
    "40713": "40713099999"
    "40726": "40726099999"
    "40710": "40710099999"
  usual_mm: {"40712": 310, "40706": 250, "40727": 450, "40713": 280, "40726": 400, "40710": 250}
  held_by: the Iran Meteorological Organization (IRIMO)
models:
  GFDL-ESM4:
    runs:
      historical: {source: cmip6}
      ssp126: {source: cmip6}
      ssp245: {source: cmip6}
      ssp585: {source: cmip6}
