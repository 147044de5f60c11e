zmelt_builtin_plugin(fit_eam zmelt_atoms zmelt_crystal zmelt_fitted_eam zmelt_protocols
  zmelt_random zmelt_switching Eigen3::Eigen)
