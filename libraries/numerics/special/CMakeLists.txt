zmelt_library(special Boost::headers)
