zmelt_library(order zmelt_crystal)
