zmelt_test(readers zmelt_crystal zmelt_runs)
target_include_directories(test_readers PRIVATE ${PROJECT_SOURCE_DIR}/framework)
