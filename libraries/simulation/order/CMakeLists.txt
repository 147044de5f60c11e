zmelt_library(order zmelt_atoms zmelt_bytes zmelt_crystal zmelt_quantiles zmelt_vector_target
  Boost::headers hwy::hwy)
zmelt_vector_source(structure_factor.cpp)
