zmelt_library(helmholtz zmelt_quantiles Eigen3::Eigen)
