zmelt_builtin_plugin(nep zmelt_potential_files zmelt_vector_target Eigen3::Eigen hwy::hwy)
zmelt_vector_source(vector_evaluator.cpp)
target_include_directories(plugin_nep PRIVATE .)
