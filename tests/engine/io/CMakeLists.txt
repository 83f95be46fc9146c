cairn_test(mesh_files mesh_files.c LINK cairn::io)
cairn_test(scene_files scene_files.c LINK cairn::io)
cairn_test(scene_errors scene_errors.c LINK cairn::io)
cairn_test(whole_files whole_files.c LINK cairn::io)
cairn_test(saved_forms saved_forms.c LINK cairn::io)
cairn_test(level_scenes level_scenes.c LINK cairn::io)
cairn_test(smooth_scenes smooth_scenes.c LINK cairn::io)
if(NOT TARGET cairn::io)
  return()
endif()

if(TARGET cairn::assimp)
  target_compile_definitions(test_mesh_files PRIVATE CAIRN_HAS_ASSIMP)
endif()

# A locale with decimal commas, which the machine need not have installed.
find_program(LOCALEDEF_PROGRAM localedef)
if(LOCALEDEF_PROGRAM AND EXISTS /usr/share/i18n/locales/de_DE)
  add_custom_command(TARGET test_saved_forms POST_BUILD
    COMMAND ${LOCALEDEF_PROGRAM} -i de_DE -f ISO-8859-1 ${CMAKE_CURRENT_BINARY_DIR}/de_DE VERBATIM)
  set_tests_properties(saved_forms PROPERTIES ENVIRONMENT LOCPATH=${CMAKE_CURRENT_BINARY_DIR})
endif()
