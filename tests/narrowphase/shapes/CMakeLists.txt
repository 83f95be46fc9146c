cairn_test(primitives primitives.c)

pkg_check_modules(QHULL IMPORTED_TARGET qhull_r)
if(QHULL_FOUND)
  cairn_test(hull hull.c LINK PkgConfig::QHULL)
else()
  message(STATUS "Cairn: the hull tests are off, since Qhull (libqhull-dev) was not found")
endif()
