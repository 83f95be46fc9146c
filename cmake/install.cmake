# The libraries, headers and programs, with the files that CMake and pkg-config find them by. The
# installed tree may be moved.
include(CMakePackageConfigHelpers)

function(cairn_install_library target name)
  install(TARGETS ${target} EXPORT ${name}-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${name}-targets NAMESPACE cairn:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/cairn)
endfunction()

function(cairn_install_pkg_config name description requires libraries)
  file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  cmake_path(APPEND pc_libdir "\${prefix}" ${CMAKE_INSTALL_LIBDIR})
  cmake_path(APPEND pc_includedir "\${prefix}" ${CMAKE_INSTALL_INCLUDEDIR})
  configure_file(cmake/cairn.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# So that a program finds a shared Cairn wherever the tree is.
function(cairn_find_libraries_from target folder)
  file(RELATIVE_PATH to_libraries ${folder} ${CMAKE_INSTALL_FULL_LIBDIR})
  if(BUILD_SHARED_LIBS AND NOT CMAKE_INSTALL_RPATH)
    set_target_properties(${target} PROPERTIES
      INSTALL_RPATH "$<IF:$<BOOL:${APPLE}>,@loader_path,$ORIGIN>/${to_libraries}")
  endif()
endfunction()

# A static library leaves what it links to its user.
if(NOT BUILD_SHARED_LIBS)
  if(UNIX)
    set(system_flags "-pthread -lm")
  endif()
  foreach(library jansson assimp)
    if(TARGET cairn::${library})
      string(APPEND io_libraries " ${library}")
    endif()
  endforeach()
endif()

cairn_install_library(cairn cairn)
cairn_install_pkg_config(cairn "${PROJECT_DESCRIPTION}" "" "${system_flags}")
install(DIRECTORY include/cairn TYPE INCLUDE PATTERN io.h EXCLUDE)
install(FILES LICENSE TYPE DOC)

if(TARGET cairn_io)
  cairn_install_library(cairn_io cairn-io)
  cairn_install_pkg_config(cairn-io "Scene and mesh files for Cairn" "cairn${io_libraries}" "")
  cairn_find_libraries_from(cairn_io ${CMAKE_INSTALL_FULL_LIBDIR})
  install(FILES include/cairn/io.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/cairn)
endif()

foreach(program cairn_cli cairn-viewer)
  if(TARGET ${program})
    cairn_find_libraries_from(${program} ${CMAKE_INSTALL_FULL_BINDIR})
    install(TARGETS ${program})
  endif()
endforeach()

file(RELATIVE_PATH config_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/cmake/cairn ${CMAKE_INSTALL_PREFIX})
configure_file(cmake/cairn-config.cmake.in package/cairn-config.cmake @ONLY)
write_basic_package_version_file(package/cairn-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/package/cairn-config.cmake
  ${PROJECT_BINARY_DIR}/package/cairn-config-version.cmake
  cmake/find_library.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/cairn)
