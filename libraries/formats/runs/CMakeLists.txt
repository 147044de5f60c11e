zmelt_library(runs zmelt_text)
