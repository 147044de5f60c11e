zmelt_builtin_plugin(mechanism zmelt_atoms zmelt_bytes zmelt_order zmelt_protocols zmelt_quantiles
  zmelt_random zmelt_statistics Boost::headers)
