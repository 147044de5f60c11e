zmelt_library(switching zmelt_atoms zmelt_protocols zmelt_random)
target_link_libraries(zmelt_switching PRIVATE Eigen3::Eigen)
