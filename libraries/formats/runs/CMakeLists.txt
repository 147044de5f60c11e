zmelt_library(runs zmelt_line_fit)
