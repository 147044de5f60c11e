# Fails if a source file includes a header of this tree from a library that it has not declared.
#   cmake -DFILES=<list> -DALLOWED=<list of libraries> -DKNOWN=<list of all libraries> -P THIS_FILE
cmake_minimum_required(VERSION 3.25)
foreach(file IN LISTS FILES)
  file(STRINGS ${file} lines REGEX "^ *# *include *[\"<][^/\">]*/")
  foreach(line IN LISTS lines)
    string(REGEX MATCH "([\"<])([^/]*)/" opening "${line}")
    if(NOT CMAKE_MATCH_2 IN_LIST ALLOWED AND (CMAKE_MATCH_1 STREQUAL "\"" OR CMAKE_MATCH_2 IN_LIST KNOWN))
      message(SEND_ERROR "${file}: ${line}: \"${CMAKE_MATCH_2}\" is not a library that "
        "this folder's CMakeLists.txt declares")
    endif()
  endforeach()
endforeach()
