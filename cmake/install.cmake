# The installed tree and the Debian package. The command finds its plugins and pipelines from its
# own place, so the layout is fixed and the tree can be moved.
include(CMakePackageConfigHelpers)

# The build tree gets the same layout, so plugins can be built against it and `zmelt init` works.
set(package_folder ${PROJECT_BINARY_DIR}/lib/cmake/zmelt)
configure_file(cmake/zmeltConfig.cmake ${package_folder}/zmeltConfig.cmake COPYONLY)
write_basic_package_version_file(${package_folder}/zmeltConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/zmelt)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/pipelines ${PROJECT_BINARY_DIR}/share/zmelt/pipelines
  SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/framework/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)
configure_file(docs/zmelt.1.in share/man/man1/zmelt.1 @ONLY)

zmelt_find_core_in(zmelt ../lib/zmelt)
install(TARGETS zmelt RUNTIME DESTINATION ${zmelt_prefix}bin)
install(TARGETS zmelt_core LIBRARY DESTINATION ${zmelt_prefix}lib/zmelt)
install(DIRECTORY framework/include/zmelt DESTINATION ${zmelt_prefix}include)
install(DIRECTORY ${package_folder} DESTINATION ${zmelt_prefix}lib/cmake)
install(DIRECTORY pipelines examples DESTINATION ${zmelt_prefix}share/zmelt
  PATTERN build EXCLUDE PATTERN results EXCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/share/man/man1/zmelt.1 DESTINATION ${zmelt_prefix}share/man/man1)
install(DIRECTORY docs DESTINATION ${zmelt_prefix}share/doc/zmelt PATTERN "*.in" EXCLUDE)
install(FILES README.md DESTINATION ${zmelt_prefix}share/doc/zmelt)
install(FILES LICENSE DESTINATION ${zmelt_prefix}share/doc/zmelt RENAME copyright)

if(NOT SKBUILD)
  # With the prefix /usr, Debian's Python looks here.
  install(DIRECTORY python/zmelt DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The zmelt developers")
set(CPACK_PACKAGE_DESCRIPTION
  "zmelt finds the melting points of crystals, and the waiting times of superheated\n"
  "ones. The package holds the command, its plugins, the headers with which to write\n"
  "more, and the Python package.")
string(JOIN "" CPACK_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The report runs it as a program, which dpkg-shlibdeps cannot see.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, lammps, lammps-data, openmpi-bin, python3-pandas")
include(CPack)
