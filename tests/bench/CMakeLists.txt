# cairn_bench(NAME SOURCE... [LINK LIBRARY...]) builds bench_NAME, beside the tests.
function(cairn_bench name)
  cairn_test_program(bench_${name} ${ARGN})
endfunction()

cairn_bench(convex_pairs convex_pairs.c)
cairn_bench(broadphase broadphase.c)
cairn_bench(bake bake.c LINK cairn::io)
