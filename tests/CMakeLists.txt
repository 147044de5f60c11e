find_package(Catch2 2.13 REQUIRED)

# Tests spend their time in the product, so their own code is not worth optimising.
add_compile_options(-O0)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
set(ZMELT_TEST_PLUGINS ${PROJECT_BINARY_DIR}/tests/plugin-libraries)
if(ZMELT_SANITIZE)
  set(selection "~[long]~[.]")
endif()

# zmelt_test(NAME [DEPENDENCY...]): one Catch2 program, test_NAME, from every *_test.cpp file in
# this folder.
function(zmelt_test name)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE zmelt_support ${ARGN})
  add_dependencies(test_${name} product)
  add_test(NAME ${name} COMMAND test_${name} ${selection})
endfunction()

# zmelt_test_plugin(NAME SOURCE [DEPENDENCY...]): a plugin that only tests load, alone in a folder.
function(zmelt_test_plugin name source)
  add_library(test_plugin_${name} MODULE ${source})
  target_link_libraries(test_plugin_${name} PRIVATE zmelt::sdk ${ARGN})
  set_target_properties(test_plugin_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${ZMELT_TEST_PLUGINS}/${name})
endfunction()

zmelt_add_folders(*)
zmelt_add_folders(*/*)
zmelt_add_folders(*/*/*)
