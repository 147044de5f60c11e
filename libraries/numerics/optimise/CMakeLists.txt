zmelt_library(optimise ${NLOPT_LIBRARY})
target_link_libraries(zmelt_optimise PRIVATE Eigen3::Eigen)
