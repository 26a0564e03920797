# Defines voxstamp::shared and voxstamp::static. Its paths count from this file, so the installation can be moved.
if(TARGET voxstamp::shared)
  return()
endif()
get_filename_component(_voxstamp_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

add_library(voxstamp::shared SHARED IMPORTED)
set_target_properties(voxstamp::shared PROPERTIES
  IMPORTED_LOCATION "${_voxstamp_prefix}/lib/@SHARED@"
  INTERFACE_INCLUDE_DIRECTORIES "${_voxstamp_prefix}/include")
if(WIN32)
  set_target_properties(voxstamp::shared PROPERTIES IMPORTED_IMPLIB "${_voxstamp_prefix}/lib/@IMPORT@")
endif()

# With MSVC, rustc also names the C runtime, which the program chooses for itself.
separate_arguments(_voxstamp_system UNIX_COMMAND "@SYSTEM@")
list(FILTER _voxstamp_system EXCLUDE REGEX "^/")
add_library(voxstamp::static STATIC IMPORTED)
set_target_properties(voxstamp::static PROPERTIES
  IMPORTED_LOCATION "${_voxstamp_prefix}/lib/@STATIC@"
  INTERFACE_INCLUDE_DIRECTORIES "${_voxstamp_prefix}/include"
  INTERFACE_LINK_LIBRARIES "${_voxstamp_system}")
