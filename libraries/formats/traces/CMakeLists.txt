zmelt_library(traces zmelt_runs)
