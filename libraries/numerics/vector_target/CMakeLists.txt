zmelt_library(vector_target hwy::hwy)
