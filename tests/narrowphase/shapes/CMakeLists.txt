cairn_test(primitives primitives.c)
if(QHULL_FOUND)
  cairn_test(hull hull.c LINK PkgConfig::QHULL)
endif()
