zmelt_library(random Boost::headers)
target_include_directories(zmelt_random SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
