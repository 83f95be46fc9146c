find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

add_library(cairn_internal STATIC $<TARGET_OBJECTS:cairn_objects>)
target_include_directories(cairn_internal PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(cairn_internal PUBLIC Threads::Threads $<$<BOOL:${UNIX}>:m>)

# cairn_test(NAME SOURCE... [LINK LIBRARY...]) builds test_NAME and gives it to CTest.
function(cairn_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LINK)
  add_executable(test_${name} ${arg_UNPARSED_ARGUMENTS})
  cairn_compile_options(test_${name})
  # Tests compare floats with closed forms in double.
  target_compile_options(test_${name} PRIVATE $<$<C_COMPILER_ID:GNU>:-Wno-double-promotion>)
  target_compile_definitions(test_${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(test_${name} PRIVATE ${arg_LINK} cairn_internal PkgConfig::CMOCKA)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

foreach(folder base broadphase narrowphase/shapes narrowphase/gjk_epa narrowphase/manifold
               narrowphase/cd_dual narrowphase/rtr narrowphase/sdf
               narrowphase/sdf/field narrowphase/level
               engine engine/io cli viewer embed package bench fuzz)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
