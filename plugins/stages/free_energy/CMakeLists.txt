zmelt_builtin_plugin(free_energy zmelt_atoms zmelt_crystal zmelt_helmholtz zmelt_protocols
  zmelt_switching zmelt_text Boost::headers)
