# Installed with the package, since a static cairn::io needs the same libraries where it is used.

# Makes the imported target cairn::NAME for an installed library, if there is one. A third argument
# is a prefix to look in as well.
function(cairn_find_library name header)
  string(TOUPPER ${name} upper)
  find_path(${upper}_INCLUDE_DIR ${header} HINTS ${ARGN} PATH_SUFFIXES include)
  find_library(${upper}_LIBRARY NAMES ${name} ${name}-vc143-mt HINTS ${ARGN} PATH_SUFFIXES lib lib64)
  if(${upper}_INCLUDE_DIR AND ${upper}_LIBRARY AND NOT TARGET cairn::${name})
    add_library(cairn::${name} UNKNOWN IMPORTED)
    set_target_properties(cairn::${name} PROPERTIES
      IMPORTED_LOCATION ${${upper}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${${upper}_INCLUDE_DIR})
  endif()
endfunction()
