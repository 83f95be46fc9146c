add_executable(cairn_cli
  bake.c
  inspect.c
  main.c
  options.c
  output.c
  progress.c
  query.c
  run.c
  run_csv.c
  run_report.c
  run_snapshot.c
)
cairn_compile_options(cairn_cli)
cairn_utf8_arguments(cairn_cli)
set_target_properties(cairn_cli PROPERTIES OUTPUT_NAME cairn)
target_include_directories(cairn_cli PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(cairn_cli PRIVATE cairn::io)
