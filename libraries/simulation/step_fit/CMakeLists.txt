zmelt_library(step_fit)
