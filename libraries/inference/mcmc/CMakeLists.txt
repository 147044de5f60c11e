zmelt_library(mcmc zmelt_special TBB::tbb)
target_include_directories(zmelt_mcmc SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
