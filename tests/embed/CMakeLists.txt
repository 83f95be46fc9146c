if(NOT (UNIX AND CAIRN_INSTALL AND TARGET cairn::io) OR CMAKE_CROSSCOMPILING)
  return()
endif()

foreach(part game guide)
  add_test(NAME embed_${part} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${part} ${PROJECT_BINARY_DIR})
  # A library built with a sanitizer links only into a program built the same way.
  set_tests_properties(embed_${part} PROPERTIES
    ENVIRONMENT "CC=${CMAKE_C_COMPILER};CFLAGS=${CMAKE_C_FLAGS} -Wall -Wextra -Wpedantic -Werror"
    RESOURCE_LOCK install)
endforeach()
