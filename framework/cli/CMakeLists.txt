file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(zmelt ${sources})
zmelt_depend(zmelt PRIVATE cli zmelt_atoms zmelt_crystal zmelt_potential_files zmelt_protocols
  zmelt_runtime zmelt_text zmelt_vector_target zmelt_verify CLI11::CLI11)
# The command line is parsed once, and optimising its library takes longer than any other target.
target_compile_options(zmelt PRIVATE -O0)
add_dependencies(product zmelt)
