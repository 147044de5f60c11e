find_package(Catch2 REQUIRED)

function(has_jsonschema result python)
  execute_process(COMMAND ${python} -c "import jsonschema" RESULT_VARIABLE status ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(ZMELT_PYTHON python3 VALIDATOR has_jsonschema)

# Tests spend their time in the product, so their own code is not worth optimising.
add_compile_options(-O0)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
set(ZMELT_TEST_PLUGINS ${PROJECT_BINARY_DIR}/tests/plugin-libraries)
set(selection "~[.]")
if(ZMELT_SANITIZE)
  string(APPEND selection "~[long]")
endif()

# zmelt_test(NAME [DEPENDENCY...]): one Catch2 program, test_NAME, from every *_test.cpp file in
# this folder.
function(zmelt_test name)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE zmelt_support ${ARGN})
  # These checks make test cases slow to compile. The product's own targets keep them.
  target_compile_options(test_${name} PRIVATE $<$<BOOL:${ZMELT_SANITIZE}>:-fno-sanitize=undefined>)
  add_dependencies(test_${name} product)
  add_test(NAME ${name}
    COMMAND ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/run_available $<TARGET_FILE:test_${name}> ${selection})
  # conda-forge's Open MPI loads UCX, whose memory hooks add 0.4 s to the start of every process.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT UCX_MEM_EVENTS=no)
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
