# Bunny Run: a small game, and a project of its own that finds Cairn where it is installed.
#   cmake -S demos/embed -B build/game -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build/game
cmake_minimum_required(VERSION 3.21)
project(bunny_run LANGUAGES C)

if(NOT TARGET cairn::cairn)
  find_package(cairn REQUIRED COMPONENTS io)
endif()
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)

# The rules need no window.
add_library(bunny_rules STATIC game.c level.c)
target_compile_features(bunny_rules PUBLIC c_std_17)
target_compile_definitions(bunny_rules PRIVATE BUNNY_MESH="${root}/assets/meshes/bunny.obj")
target_include_directories(bunny_rules PUBLIC ${root})
target_link_libraries(bunny_rules PUBLIC cairn::io cairn::cairn)

if(PROJECT_IS_TOP_LEVEL)
  enable_testing()
  add_executable(playthrough ${root}/tests/embed/playthrough.c)
  target_link_libraries(playthrough PRIVATE bunny_rules)
  add_test(NAME playthrough COMMAND playthrough)

  add_subdirectory(../draw draw)
  if(NOT TARGET cairn_draw)
    message(STATUS "bunny-run is off: it needs ${CAIRN_DRAW_MISSING}")
  endif()
endif()

if(TARGET cairn_draw)
  add_executable(bunny-run main.c)
  target_link_libraries(bunny-run PRIVATE bunny_rules cairn_draw)
endif()

# Within Cairn's own build, the game is held to the same warnings as the library.
if(COMMAND cairn_compile_options)
  cairn_compile_options(bunny_rules)
  if(TARGET bunny-run)
    cairn_compile_options(bunny-run)
  endif()
endif()
