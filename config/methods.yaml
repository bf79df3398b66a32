# The methods of a study that names none, by its kind. Each goes to the variables that it suits.
projection: [linear_scaling, eqm, qdm]
reanalysis: [linear_scaling, eqm]
seasonal: [linear_scaling, eqm]
ensemble: [linear_scaling, eqm, emos]
