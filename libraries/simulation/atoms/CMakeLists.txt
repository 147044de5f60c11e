zmelt_library(atoms zmelt_random Boost::headers)
