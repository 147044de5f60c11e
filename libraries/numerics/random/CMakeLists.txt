zmelt_library(random Boost::headers)
