# The data sets of `source: example`. None is shipped: each file is fetched from its publisher's
# repository at the commit given, and must have this SHA-256. `layout` names its reader in
# inputs/sources/example.py.
iberia_gauges: &iberia
  repository: SantanderMetGroup/climate4R.datasets
  commit: ba034fb48a6ec7544d7f96f1d3fbe3d673828404
  layout: climate4r
  credit: >-
    The Iberian data are from the R package climate4R.datasets (LGPL-3.0) by the Santander
    Meteorology Group (Iturbide et al. 2019, doi:10.1016/j.envsoft.2018.09.009). The gauges are
    ECA&D's, as selected by VALUE. All series hold December to February only.
  files:
    pr:
      {path: data/VALUE_Iberia_pr.rda, units: mm/day, bytes: 14796,
       sha256: a31a27fca71e68440c8e094fcbb994f850ee60c04e8b78d0f887fe3076fb8a32}
    tas:
      {path: data/VALUE_Iberia_tas.rda, units: degC, bytes: 22780,
       sha256: f47e38b818139d97a4080b1e40eacb93625e3a86847860204d5b8026086a582c}
iberia_cfsv2:
  <<: *iberia
  credit: >-
    CFSv2 is NCEP's (Saha et al. 2014, doi:10.1175/JCLI-D-12-00823.1). Its rain is read in mm a day,
    as the file says. The values are means of shorter steps and may be mm per 6 hours, so the raw
    forecast may look four times too dry.
  files:
    pr:
      {path: data/CFS_Iberia_pr.rda, units: mm/day, bytes: 3825864,
       sha256: 6d71db2485b9b40d8735f515c7d57a35423673c59c418286ab95c5aae3ef1bab}
iberia_ncep:
  <<: *iberia
  credit: Reanalysis 1 is by NCEP and NCAR (Kalnay et al. 1996).
  files:
    pr:
      {path: data/NCEP_Iberia_pr.rda, units: kg m-2 s-1, bytes: 113566,
       sha256: 4730cc5331d210ea6546b9a43668d945e109b2f85d699801eb3742527ff71f88}
    tas:
      {path: data/NCEP_Iberia_tas.rda, units: degC, bytes: 130520,
       sha256: 6a64f48f5c3f3945194482ac5994d2389df49823ea46e6786988cd34aa100d0f}
    psl:
      {path: data/NCEP_Iberia_psl.rda, units: Pa, bytes: 88486,
       sha256: 77dd57ac3f05cd7d399c0403b2c8fc98eef928dd2266d859245e13bdcf0fa3b1}
    ta850:
      {path: data/NCEP_Iberia_ta850.rda, units: K, bytes: 99062,
       sha256: b77dbdc6714bd0fc5cda32827df94ee598cd87c6d9863c8d963cca2d4b951b39}
    hus850:
      {path: data/NCEP_Iberia_hus850.rda, units: "1", bytes: 134116,
       sha256: 43d85258a5c1e0240a3dd75ba8e234794c63daa36e3aacad22de1a2790369099}
iberia_cnrm_historical: &cnrm
  <<: *iberia
  credit: CNRM-CM5 is by CNRM-CERFACS, for CMIP5.
  files:
    pr:
      {path: data/CMIP5_Iberia_pr.rda, units: kg m-2 s-1, bytes: 605108,
       sha256: d74655a68df9e99048c149a32cbdf384d99183f2f86d37049c7d5e4602632d65}
    tas:
      {path: data/CMIP5_Iberia_tas.rda, units: K, bytes: 408048,
       sha256: f26dc2701987c00e0626b04ebbde9cdf5305357800bc06b4bc2736aa11fa3684}
    psl:
      {path: data/CMIP5_Iberia_psl.rda, units: Pa, bytes: 410536,
       sha256: 77363271b2ac4634ff6a23987d33a832c366999d3d15b7519adc2354433727f8}
    ta850:
      {path: data/CMIP5_Iberia_ta850.rda, units: K, bytes: 418713,
       sha256: c3d6dc39e907cafbd934d4d1e38f416cd48bf4082cb4a87a0462397ba8014cf0}
    hus850:
      {path: data/CMIP5_Iberia_hus850.rda, units: "1", bytes: 539704,
       sha256: aaad1e316d8ecee98d058b1eec73df1012fd7f428240bdc12178c2f7bb7847fb}
iberia_cnrm_rcp85:
  <<: *cnrm
  files:
    pr:
      {path: data/CMIP5_Iberia_pr.rcp85.rda, units: kg m-2 s-1, bytes: 587808,
       sha256: 13f91f70b5c8c1fd68556631db2990327dbd29c88ad4c4e498a82166163dc617}
    tas:
      {path: data/CMIP5_Iberia_tas.rcp85.rda, units: K, bytes: 417586,
       sha256: 051e76b43b3c224ad1ee02e0ef5a0553575a436b169d9bf125cd9ae56e79ff0e}
    psl:
      {path: data/CMIP5_Iberia_psl.rcp85.rda, units: Pa, bytes: 408719,
       sha256: 5f74aeb4f25bcc8ad48d3462f68f689d6f22b44b42b9a36feaca3d977b093ee3}
    ta850:
      {path: data/CMIP5_Iberia_ta850.rcp85.rda, units: K, bytes: 421363,
       sha256: 45b928ebed5fe21e0bbd1259e5be54645eff42e48d90c89bf8b770762a410a8f}
    hus850:
      {path: data/CMIP5_Iberia_hus850.rcp85.rda, units: "1", bytes: 541944,
       sha256: f236fdae3a6fb9a2b9bc3a941a5125337b639464d59ed787bee28d1ac1c86b1a}
vancouver_gauge: &vancouver
  repository: Ouranosinc/xclim-testdata
  commit: e9097a8d5167d5c0f48c772a14f63f0362f569d3
  layout: locations
  station: Vancouver
  credit: >-
    CanESM2 and the homogenised record of Vancouver (AHCCD) are Environment Canada's, from
    xclim-testdata (MIT licence) by Ouranos.
  files:
    pr: &ahccd
      {path: data/sdba/ahccd_1950-2013.nc, units: mm/day, bytes: 669873,
       sha256: 7e9a1f61c1d04ca257b09857a82715f1fa3f0550d77f97b7306d4eaaf0c70239}
    tasmax: {<<: *ahccd, units: degC}
vancouver_canesm2: # historical to 2005, then RCP8.5
  <<: *vancouver
  files:
    pr: &canes
      {path: data/sdba/CanESM2_1950-2100.nc, units: kg m-2 s-1, bytes: 1570024,
       sha256: b41fe603676e70d16c747ec207eb75ec86a39b665de401dcb23b5969ab3e1b32}
    tasmax: {<<: *canes, units: K}
frankfurt_gauge: &frankfurt
  repository: cran/isodistrreg
  commit: 17546ceb349ff3d868de0bedb9b36b6545fdd9b2
  layout: r_table
  station: "10637"
  columns: obs
  credit: >-
    The Frankfurt data are from the R package isodistrreg (GPL-2 or later) by Alexander Henzi. The
    forecasts are ECMWF's, from TIGGE; the observations came through Ogimet.
  files:
    pr:
      {path: data/rain.rda, units: mm/day, bytes: 660940,
       sha256: efff739b4c34528b6aa7cafef4643ba333d7d89156ff3c02fc4472353ac82558}
frankfurt_ecmwf: {<<: *frankfurt, columns: 'P\d+'} # the 50 perturbed members, hours 6 to 30
toulouse_gauge: &toulouse
  repository: cran/flatness
  commit: d3cf74f2bd78d070a6f51dccaa0bb07cf47effe4
  layout: r_table
  station: "07630"
  table: ECMF
  columns: T
  credit: >-
    The Toulouse data are from the R package flatness (GPL-3) by Michaël Zamo. The forecasts are
    those of five TIGGE centres, and the observations are Météo-France's.
  files:
    tas:
      {path: data/ensembles.RData, units: K, bytes: 269928,
       sha256: b5a9941cd4c93ff0d601ecabbd8792c1707938b7a858f4231710642003f17b55}
toulouse_eccc: {<<: *toulouse, table: CWAO, columns: '\d+'}
toulouse_ncmrwf: {<<: *toulouse, table: DEMS, columns: '\d+'}
toulouse_ecmwf: {<<: *toulouse, table: ECMF, columns: '\d+'}
toulouse_ukmo: {<<: *toulouse, table: EGRR, columns: '\d+'}
toulouse_kma: {<<: *toulouse, table: RKSL, columns: '\d+'}
mazandaran_gauges: &mazandaran
  repository: shirazipooya/DroughtMonitoringIran
  commit: 05b8ccfcfefaf001c73fbc50ab1dcb7a7989b6e5
  layout: long_table
  columns: [station_id, rrr24]
  credit: >-
    The Mazandaran data are from DroughtMonitoringIran (GPL-3.0) by Pooya Shirazi. The gauges are
    the Iran Meteorological Organization's, cleaned by the publisher and perhaps filled. ERA5-Land is by ECMWF
    for the Copernicus Climate Change Service; at Gharakhil it may be of the wrong place.
  files:
    pr:
      {path: app/notebook/data.csv, units: mm/month, bytes: 537358,
       sha256: 79070b9ebb8dde7769c6ec04c366e15614f58e201f4e79c88116ca05443171e5}
mazandaran_era5_land:
  <<: *mazandaran
  columns: [St_ID, ERA5]
  files:
    pr:
      {path: app/output/GEE/Precipitation/ERA5.csv, units: mm/month, bytes: 649027,
       sha256: 0c023a4d886e1e515a73116403bcb06c789775a829aa09c682d6f2115ce19897}
