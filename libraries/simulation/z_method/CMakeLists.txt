zmelt_library(z_method zmelt_runs)
