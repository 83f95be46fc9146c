# cairn_bench(NAME SOURCE... [LINK LIBRARY...]) builds bench_NAME, beside the tests.
function(cairn_bench name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LINK)
  add_executable(bench_${name} ${arg_UNPARSED_ARGUMENTS})
  cairn_compile_options(bench_${name})
  target_link_libraries(bench_${name} PRIVATE ${arg_LINK} cairn_internal)
  set_target_properties(bench_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endfunction()

cairn_bench(convex_pairs convex_pairs.c)
cairn_bench(broadphase broadphase.c)
cairn_bench(bake bake.c LINK cairn::io)
