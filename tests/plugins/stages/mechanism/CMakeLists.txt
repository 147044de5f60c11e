zmelt_test(mechanism zmelt_atoms zmelt_order zmelt_protocols zmelt_random zmelt_statistics)
# The estimators are tested on drawn runs, which no system would give.
set(stages ${PROJECT_SOURCE_DIR}/plugins/stages)
target_sources(test_mechanism PRIVATE ${stages}/mechanism/alignment.cpp ${stages}/mechanism/hazard.cpp
  ${stages}/sweep/size_exponent.cpp)
target_include_directories(test_mechanism PRIVATE ${stages})
