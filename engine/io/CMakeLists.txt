add_library(cairn_io
  arena.c
  encoding.c
  fail.c
  file.c
  $<IF:$<BOOL:${WIN32}>,system_windows.c,system_posix.c>
  writer.c
  mesh/mesh.c
  mesh/obj.c
  mesh/ply.c
  mesh/ply_header.c
  mesh/scanner.c
  mesh/stl.c
  mesh/triangulate.c
  scene/body.c
  scene/document.c
  scene/entry.c
  scene/joint.c
  scene/level.c
  scene/numbers.c
  scene/pairs.c
  scene/repeat.c
  scene/scene.c
  scene/sdf.c
  scene/shapes.c
  scene/smooth.c
  scene/suggest.c
)
cairn_publish(cairn_io io)
cairn_library_options(cairn_io CAIRN_IO_EXPORTS)
set_target_properties(cairn_io PROPERTIES OUTPUT_NAME cairn-io)
target_link_libraries(cairn_io PUBLIC cairn::cairn PRIVATE cairn::jansson)

if(TARGET cairn::assimp)
  target_sources(cairn_io PRIVATE mesh/assimp.c)
  target_compile_definitions(cairn_io PRIVATE CAIRN_HAS_ASSIMP)
  target_link_libraries(cairn_io PRIVATE cairn::assimp)
endif()
