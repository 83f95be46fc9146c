if(QHULL_FOUND)
  cairn_test(cd_dual cd_dual.c LINK PkgConfig::QHULL)
endif()
