zmelt_library(quantiles)
