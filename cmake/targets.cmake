# The kinds of target in this tree. Each takes every .cpp file of the folder that calls it.

# Adds each folder that matches `pattern` and has a CMakeLists.txt.
function(zmelt_add_folders pattern)
  file(GLOB lists CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${pattern}/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# The groups of libraries that each group may use besides its own.
set(zmelt_groups_below_formats numerics)
set(zmelt_groups_below_simulation numerics formats)
set(zmelt_groups_below_inference numerics formats)
file(GLOB_RECURSE zmelt_library_folders RELATIVE ${PROJECT_SOURCE_DIR}/libraries
     libraries/CMakeLists.txt)
list(TRANSFORM zmelt_library_folders REPLACE "/CMakeLists.txt" "")

# The files below this folder that match the patterns, but for those in a subfolder with a
# CMakeLists.txt of its own.
function(zmelt_own_files result)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${ARGN})
  file(GLOB lists */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    file(GLOB_RECURSE theirs ${folder}/*)
    list(REMOVE_ITEM files ${theirs})
  endforeach()
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# Links the dependencies, and makes the build fail if a file in this folder includes a header of
# one of our libraries that is not among them. `own` is the folder's name in its own includes.
function(zmelt_depend target scope own)
  target_link_libraries(${target} ${scope} zmelt::sdk fmt::fmt ${ARGN})
  list(TRANSFORM ARGN REPLACE "^zmelt_" "" OUTPUT_VARIABLE allowed)
  list(TRANSFORM zmelt_library_folders REPLACE ".*/" "" OUTPUT_VARIABLE known)
  zmelt_own_files(files *.cpp *.hpp)
  set(script ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake)
  add_custom_command(OUTPUT includes.checked DEPENDS ${files} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" "-DALLOWED=zmelt;${own};${allowed}"
            "-DKNOWN=${known}" -P ${script}
    COMMAND ${CMAKE_COMMAND} -E touch includes.checked
    COMMENT "Checking the includes of ${target}")
  target_sources(${target} PRIVATE includes.checked)
endfunction()

# zmelt_library(NAME [DEPENDENCY...]): the static library zmelt_NAME. Its headers are included as
# "NAME/header.hpp".
function(zmelt_library name)
  if("${zmelt_library_folders}" MATCHES "([a-z]+)(/[a-z_]+)?/${name}(;|$)")
    set(usable ${CMAKE_MATCH_1} ${zmelt_groups_below_${CMAKE_MATCH_1}})
    foreach(folder IN LISTS zmelt_library_folders)
      string(REGEX MATCH "^([a-z]+).*/(.*)" folder ${folder})
      if(zmelt_${CMAKE_MATCH_2} IN_LIST ARGN AND NOT CMAKE_MATCH_1 IN_LIST usable)
        message(FATAL_ERROR "The library ${name} may not depend on ${folder}")
      endif()
    endforeach()
  endif()
  zmelt_own_files(sources *.cpp)
  add_library(zmelt_${name} STATIC ${sources})
  set_target_properties(zmelt_${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_include_directories(zmelt_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
  zmelt_depend(zmelt_${name} PUBLIC ${name} ${ARGN})
endfunction()

# Highway compiles such a file once for each instruction set, by including it again.
function(zmelt_vector_source file)
  set(options -O3)
  if(ZMELT_SANITIZE)
    # These checks keep every vector temporary in memory, and a file then takes minutes to compile.
    set(options -O1 -g0 -fno-sanitize-address-use-after-scope
        -fno-sanitize=alignment,null,object-size,pointer-overflow,vptr)
  endif()
  set_source_files_properties(${file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_OPTIONS "${options}")
endfunction()

# An installed target finds the core library in `folder`, relative to itself, in the build tree too.
# Otherwise CMake pads the build's path with an empty entry, which means the current folder.
function(zmelt_find_core_in target folder)
  # A wheel may have been built in another environment than the one whose libraries it will use.
  set(folders "$ORIGIN/${folder}")
  if(SKBUILD)
    list(APPEND folders "$ORIGIN/${folder}/..")
  endif()
  set_target_properties(${target} PROPERTIES INSTALL_RPATH "${folders}"
    BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

# zmelt_builtin_plugin(NAME [DEPENDENCY...]): the target plugin_NAME, built as NAME.so.
function(zmelt_builtin_plugin name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(plugin_${name} MODULE ${sources})
  zmelt_depend(plugin_${name} PRIVATE "" ${ARGN})
  target_link_options(plugin_${name} PRIVATE LINKER:--no-undefined LINKER:--as-needed)
  set_target_properties(plugin_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${ZMELT_PLUGIN_FOLDER})
  add_dependencies(product plugin_${name})
  zmelt_find_core_in(plugin_${name} ..)
  install(TARGETS plugin_${name} LIBRARY DESTINATION ${zmelt_prefix}${ZMELT_PLUGIN_FOLDER})
endfunction()

# The command and its plugins, without the tests.
add_custom_target(product)
