find_package(PkgConfig QUIET)
pkg_check_modules(QHULL QUIET IMPORTED_TARGET qhull_r)
if(NOT QHULL_FOUND)
  message(STATUS "The hull and CD-Dual tests are off: they need Qhull (libqhull-dev) and pkg-config")
endif()

add_library(cairn_internal STATIC $<TARGET_OBJECTS:cairn_objects>)
target_include_directories(cairn_internal PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(cairn_internal PUBLIC Threads::Threads $<$<BOOL:${UNIX}>:m>)

# A shared cairn::io would bring a second copy of the core with it, so tests take its objects too.
if(TARGET cairn::io)
  add_library(cairn_io_internal STATIC $<TARGET_OBJECTS:cairn_io>)
  target_link_libraries(cairn_io_internal
    PUBLIC cairn_internal cairn::jansson $<TARGET_NAME_IF_EXISTS:cairn::assimp>)
endif()

# cairn_test_program(TARGET SOURCE... [LINK LIBRARY...]) builds a program that reaches the library's
# insides. It makes no target where a library that it links is off.
function(cairn_test_program target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LINK)
  if(cairn::io IN_LIST arg_LINK AND NOT TARGET cairn::io)
    return()
  endif()
  list(TRANSFORM arg_LINK REPLACE "^cairn::io$" cairn_io_internal)
  add_executable(${target} ${arg_UNPARSED_ARGUMENTS})
  cairn_compile_options(${target})
  target_compile_definitions(${target} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${target} PRIVATE ${arg_LINK} cairn_internal)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endfunction()

add_custom_target(threaded_tests)

# cairn_test(NAME SOURCE... [LINK LIBRARY...]) builds test_NAME and gives it to CTest. One whose
# first source speaks of threads is also run under ThreadSanitizer.
function(cairn_test name source)
  cairn_test_program(test_${name} ${source} ${ARGN})
  if(NOT TARGET test_${name})
    return()
  endif()
  # Tests compare floats with closed forms in double.
  target_compile_options(test_${name} PRIVATE $<$<C_COMPILER_ID:GNU>:-Wno-double-promotion>)
  target_link_libraries(test_${name} PRIVATE cairn::cmocka)
  add_test(NAME ${name} COMMAND test_${name})
  file(STRINGS ${source} mentions REGEX "thread")
  if(mentions)
    set_tests_properties(${name} PROPERTIES LABELS threads)
    add_dependencies(threaded_tests test_${name})
  endif()
endfunction()

foreach(folder base broadphase narrowphase/shapes narrowphase/gjk_epa narrowphase/manifold
               narrowphase/cd_dual narrowphase/rtr narrowphase/sdf
               narrowphase/sdf/field narrowphase/level
               engine engine/io cli viewer embed determinism package fuzz)
  add_subdirectory(${folder})
endforeach()
if(CAIRN_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
