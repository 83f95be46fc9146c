# cairn_bench(NAME SOURCE... [LINK LIBRARY...]) builds bench_NAME, beside the tests.
function(cairn_bench name)
  cairn_test_program(bench_${name} ${ARGN})
endfunction()

cairn_bench(convex_pairs convex_pairs.c)
cairn_bench(broadphase broadphase.c)
cairn_bench(bake bake.c LINK cairn::io)

cairn_bench(smooth smooth.c)
cairn_bench(smooth_meshes smooth_meshes.c LINK cairn::io)
find_package(ccd QUIET)
foreach(program bench_smooth bench_smooth_meshes)
  if(TARGET ccd AND TARGET ${program})
    target_compile_definitions(${program} PRIVATE HAS_LIBCCD)
    target_link_libraries(${program} PRIVATE ccd)
  endif()
endforeach()
cairn_bench(cd_dual cd_dual.c)
