zmelt_library(helmholtz Eigen3::Eigen)
