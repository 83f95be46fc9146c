add_subdirectory(../draw ../draw)
if(NOT TARGET cairn_draw)
  message(STATUS "cairn-viewer is off: it needs ${CAIRN_DRAW_MISSING}")
  return()
endif()
cairn_compile_options(cairn_draw)

set(scene_folder ${PROJECT_SOURCE_DIR}/assets/scenes)
file(GLOB scenes CONFIGURE_DEPENDS RELATIVE ${scene_folder} ${scene_folder}/*.json)
list(JOIN scenes "\",\n\"" scenes)
file(CONFIGURE OUTPUT shipped_scenes.inc CONTENT "\"@scenes@\"\n" @ONLY)

add_executable(cairn-viewer
  gallery.c grab.c input.c main.c options.c overlays.c panel.c simulation.c viewer.c watch.c)
cairn_compile_options(cairn-viewer)
cairn_utf8_arguments(cairn-viewer)
target_include_directories(cairn-viewer PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(cairn-viewer PRIVATE SCENE_FOLDER="${scene_folder}")
target_link_libraries(cairn-viewer PRIVATE cairn_draw)
