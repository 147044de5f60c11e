zmelt_library(crystal zmelt_quantiles zmelt_text gemmi::gemmi)
set_source_files_properties(cif_syntax.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS -std=c++17)
