zmelt_builtin_plugin(coexistence zmelt_atoms zmelt_protocols zmelt_relaxation zmelt_two_phase
  Boost::headers)
