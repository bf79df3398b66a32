# The studies of `--config data=examples`, each with its file in studies/.
urmia_example: iberia
iran_era5_example: iberia_reanalysis
yazd_example: vancouver
yazd_example_iberia: iberia_temperature
gorganrud_example: iberia_seasonal
bashar_example: frankfurt
bashar_example_toulouse: toulouse
