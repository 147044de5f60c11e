zmelt_library(runtime zmelt_core zmelt_bytes zmelt_runs zmelt_text zmelt_vector_target
  Boost::headers nlohmann_json::nlohmann_json SQLite3::SQLite3 TBB::tbb ${CMAKE_DL_LIBS})
target_compile_definitions(zmelt_runtime PRIVATE BOOST_DLL_USE_STD_FS
  ZMELT_VERSION="${PROJECT_VERSION}" ZMELT_PLUGIN_FOLDER="${ZMELT_PLUGIN_FOLDER}")
if(MPI_C_FOUND)
  target_compile_definitions(zmelt_runtime PRIVATE ZMELT_WITH_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(zmelt_runtime PRIVATE MPI::MPI_C)
endif()
