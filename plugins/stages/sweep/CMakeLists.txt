zmelt_builtin_plugin(sweep)
