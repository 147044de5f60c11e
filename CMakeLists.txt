cmake_minimum_required(VERSION 3.25)
project(zmelt VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Melting points and waiting times of superheated crystals")

option(ZMELT_TESTS "Build the tests" ON)
option(ZMELT_WERROR "Treat compiler warnings as errors" OFF)
option(ZMELT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(framework)
zmelt_add_folders(libraries/*/*)
zmelt_add_folders(libraries/*/*/*)
zmelt_add_folders(plugins/*/*)
include(cmake/install.cmake)

if(ZMELT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
