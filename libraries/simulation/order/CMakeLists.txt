zmelt_library(order zmelt_atoms zmelt_bytes zmelt_crystal zmelt_vector_target hwy::hwy)
zmelt_vector_source(structure_factor.cpp)
