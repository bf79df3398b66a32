# ERA5 from the Climate Data Store, or from Open-Meteo for users with no account, and the
# synoptic stations from IRIMO's records, which end in 2018, or NOAA's. IRIMO's lack Sari, and NOAA's
# Sari is the airport, 20 km from the station.
observed:
  source: gauges
  irimo:
    "40811": "40811"
    "40780": "40780"
    "40718": "40718"
    "40858": "40858"
    "40754": "40754"
    "40898": "40898"
    "40798": "40798"
    "40745": "40745"
    "40821": "40821"
  ghcn:
    "40811": IRM00040811
    "40780": IRM00040780
    "40718": IRM00040718
    "40858": IRM00040858
    "40754": IR000407540
    "40798": IRM00040798
    "40745": IR000040745
    "40821": IRM00040821
  gsod:
    "40811": "40811099999"
    "40780": "40780099999"
    "40718": "40718099999"
    "40858": "40858099999"
    "40754": "40754099999"
    "40898": "40898099999"
    "40798": "40798099999"
    "40745": "40745099999"
    "40821": "40821099999"
  usual_mm:
    {"40811": 210, "40780": 580, "40718": 1730, "40858": 250, "40754": 230, "40898": 110,
     "40798": 320, "40745": 240, "40821": 50}
  held_by: the Iran Meteorological Organization (IRIMO)
models:
  ERA5:
    runs:
      historical: {source: era5}
