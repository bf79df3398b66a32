# TIGGE from the ECMWF Data Store, which needs an account. The paper's gauges have no public source.
# CPC stands in, but at Yasoj, which is 1 km from the synoptic station of Yasuj.
observed:
  source: gauges
  stand_in: cpc
  irimo: {yasoj: "40836"}
  ghcn: {yasoj: IRM00040836}
  gsod: {yasoj: "40836099999"}
  usual_mm: {yasoj: 700}
  held_by: Iran's Ministry of Energy
models:
  ECMWF: {runs: {historical: {source: tigge, centre: ecmwf}}}
  UKMO: {runs: {historical: {source: tigge, centre: ukmo}}}
  NCEP: {runs: {historical: {source: tigge, centre: ncep}}}
  CMA: {runs: {historical: {source: tigge, centre: cma}}}
