cairn_test(mesh_files mesh_files.c LINK cairn::io)
if(TARGET test_mesh_files AND TARGET cairn::assimp)
  target_compile_definitions(test_mesh_files PRIVATE CAIRN_HAS_ASSIMP)
endif()
