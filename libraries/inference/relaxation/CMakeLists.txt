zmelt_library(relaxation Boost::headers)
