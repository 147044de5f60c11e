zmelt_library(z_method zmelt_order zmelt_runs)
