zmelt_library(bytes)
