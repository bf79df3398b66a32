# The daily runs that Rook is known to hold, from the catalogue in cp4cds/c3s_34g_manifests. An id
# must have its version. An input names any other with `dataset`.
- c3s-cmip6.CMIP.NOAA-GFDL.GFDL-ESM4.historical.r1i1p1f1.day.pr.gr1.v20190726
- c3s-cmip6.ScenarioMIP.NOAA-GFDL.GFDL-ESM4.ssp126.r1i1p1f1.day.pr.gr1.v20180701
- c3s-cmip6.ScenarioMIP.NOAA-GFDL.GFDL-ESM4.ssp245.r1i1p1f1.day.pr.gr1.v20180701
- c3s-cmip6.ScenarioMIP.NOAA-GFDL.GFDL-ESM4.ssp585.r1i1p1f1.day.pr.gr1.v20180701
- c3s-cmip5.output1.CCCma.CanESM2.historical.day.atmos.day.r1i1p1.tas.v20181201
- c3s-cmip5.output1.CCCma.CanESM2.rcp85.day.atmos.day.r1i1p1.tas.v20120407
