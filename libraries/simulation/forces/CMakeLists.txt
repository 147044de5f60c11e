zmelt_library(forces zmelt_atoms zmelt_vector_target hwy::hwy Boost::headers)
zmelt_vector_source(tiles/vector_kernels.cpp)
