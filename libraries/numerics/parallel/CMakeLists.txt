zmelt_library(parallel TBB::tbb)
