# Further studies of `--config data=public`.
yazd_light: # it does not wait for SDSM's predictors
  extends: yazd
  title: "Yazd: two corrections of CanESM2 temperature, without SDSM"
  models: {CanESM2: {predictors: null}}
  methods: [linear_scaling, nested]
