foreach(name expression bake neural baked)
  cairn_test(sdf_${name} ${name}.c)
endforeach()

if(TARGET cairn::io)
  cairn_test(sdf_scene scene.c LINK cairn::io)
  target_compile_definitions(test_sdf_scene PRIVATE SCENE_FILE="${CMAKE_CURRENT_BINARY_DIR}/scene.json")
endif()
