zmelt_library(dynamics zmelt_atoms zmelt_bytes zmelt_crystal zmelt_forces zmelt_order zmelt_random
  zmelt_text zmelt_vector_target hwy::hwy)
