cmake_minimum_required(VERSION 3.21)
project(cairn VERSION 0.1.0 DESCRIPTION "A 3D rigid-body physics engine" LANGUAGES C)

option(CAIRN_BUILD_IO "Build cairn::io, which reads scenes and meshes" ${PROJECT_IS_TOP_LEVEL})
option(CAIRN_BUILD_PROGRAMS "Build the cairn command and the viewer" ${PROJECT_IS_TOP_LEVEL})
option(CAIRN_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(CAIRN_WARNINGS_AS_ERRORS "Stop at any compiler warning" OFF)

include(cmake/compile.cmake)
find_package(Threads REQUIRED)

# The tests link these objects directly, to reach what a shared library hides.
add_library(cairn_objects OBJECT)
cairn_library_options(cairn_objects)
add_subdirectory(base)
add_subdirectory(broadphase)
add_subdirectory(narrowphase)
add_subdirectory(engine)

add_library(cairn $<TARGET_OBJECTS:cairn_objects>)
add_library(cairn::cairn ALIAS cairn)
target_include_directories(cairn PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(cairn PUBLIC Threads::Threads $<$<BOOL:${UNIX}>:m>)

if(CAIRN_BUILD_IO)
  add_subdirectory(engine/io)
endif()
if(CAIRN_BUILD_PROGRAMS AND TARGET cairn::io)
  add_subdirectory(demos/cli)
endif()

if(CAIRN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
