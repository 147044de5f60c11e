zmelt_test(runtime)
zmelt_test_plugin(saboteurs saboteurs.cpp)
add_dependencies(test_runtime test_plugin_saboteurs test_plugin_log_logistic)
# One source, with another defect in each library.
foreach(defect IN ITEMS no_entry_point missing_symbol other_abi failing_entry_point odd_rounding)
  zmelt_test_plugin(${defect} bad_library.cpp)
  string(TOUPPER ${defect} macro)
  target_compile_definitions(test_plugin_${defect} PRIVATE ${macro})
  add_dependencies(test_runtime test_plugin_${defect})
endforeach()
add_test(NAME guards-forward COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/guards_forward
  ${PROJECT_SOURCE_DIR}/framework ${CMAKE_CXX_COMPILER}
  "-I$<JOIN:$<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>,;-I>" COMMAND_EXPAND_LISTS)
