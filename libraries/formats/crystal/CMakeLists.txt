zmelt_library(crystal zmelt_text)
