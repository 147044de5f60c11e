zmelt_library(engine zmelt_crystal zmelt_order zmelt_random zmelt_vector_target hwy::hwy
  Boost::headers)
set(kernel_options -O3)
if(ZMELT_SANITIZE)
  # These checks keep every vector temporary in memory, and the file then takes minutes to compile.
  set(kernel_options -O1 -g0 -fno-sanitize-address-use-after-scope
      -fno-sanitize=alignment,null,object-size,pointer-overflow,vptr)
endif()
# Highway compiles this file once for each instruction set by including it again.
set_source_files_properties(vector_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "${kernel_options}")
