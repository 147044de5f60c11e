add_library(test_undeclared OBJECT EXCLUDE_FROM_ALL undeclared.cpp)
zmelt_depend(test_undeclared PRIVATE "" zmelt_crystal)
add_test(NAME undeclared-include
  COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target test_undeclared)
set_tests_properties(undeclared-include PROPERTIES PASS_REGULAR_EXPRESSION "\"text\"[ \n]+is[ \n]+not")
