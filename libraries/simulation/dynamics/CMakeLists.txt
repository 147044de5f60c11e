zmelt_library(dynamics zmelt_atoms zmelt_bytes zmelt_forces zmelt_order zmelt_random
  zmelt_vector_target hwy::hwy)
