# CFSv2 reforecasts from NOAA NCEI. The paper's gauges have no public source, and it does not say
# who supplied them. CHIRPS stands in, beside the public record of Gorgan, 21 km from the nearest one.
stations: stations/gorganrud_public.csv
observed:
  source: gauges
  stand_in: chirps
  irimo: {"40738": "40738"}
  ghcn: {"40738": IRM00040738}
  gsod: {"40738": "40738099999"}
  usual_mm: {"40738": 520}
  held_by: Iran's Ministry of Energy, we believe (ask the Golestan Regional Water Company)
models:
  lead0: {runs: {historical: {source: cfsv2, months: [11, 12, 1], lead_months: 0}}}
  lead1: {runs: {historical: {source: cfsv2, months: [11, 12, 1], lead_months: 1}}}
  lead2: {runs: {historical: {source: cfsv2, months: [11, 12, 1], lead_months: 2}}}
