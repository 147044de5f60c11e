zmelt_library(line_fit)
