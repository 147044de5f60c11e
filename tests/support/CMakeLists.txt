file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX synthetic_system)
set(catch Catch2::Catch2)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  list(FILTER sources EXCLUDE REGEX catch_main)
  set(catch Catch2::Catch2WithMain)
endif()
add_library(zmelt_support STATIC ${sources})
target_include_directories(zmelt_support PUBLIC ..)
target_link_libraries(zmelt_support PUBLIC zmelt_runtime zmelt_vector_target ${catch})
target_compile_definitions(zmelt_support PUBLIC ZMELT_CATCH_VERSION=${Catch2_VERSION_MAJOR}
  ZMELT_PYTHON="${ZMELT_PYTHON}")
if(MPI_C_FOUND)
  target_compile_definitions(zmelt_support PUBLIC ZMELT_WITH_MPI)
endif()
target_compile_definitions(zmelt_support PRIVATE
  ZMELT_SOURCE="${PROJECT_SOURCE_DIR}" ZMELT_BUILD="${PROJECT_BINARY_DIR}"
  ZMELT_PLUGIN_FOLDER="${ZMELT_PLUGIN_FOLDER}" ZMELT_TEST_PLUGINS="${ZMELT_TEST_PLUGINS}")
# This file is Catch2's own code, which sanitizers only make slow to compile.
set_source_files_properties(catch_main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "-fno-sanitize=all;-g0")

zmelt_test_plugin(synthetic synthetic_system.cpp zmelt_random)
add_dependencies(zmelt_support test_plugin_synthetic)
