# cairn_draw: the window, camera, renderer and text that the viewer and the sample game share.
# Where a package is missing there is no such target, and CAIRN_DRAW_MISSING names what to install.

find_package(glfw3 3.3 QUIET)
find_program(GLAD_PROGRAM glad)
find_path(CGLM_INCLUDE_DIR cglm/struct.h)
find_path(STB_INCLUDE_DIR stb_truetype.h PATH_SUFFIXES stb)

set(missing "")
if(NOT glfw3_FOUND)
  list(APPEND missing "GLFW (libglfw3-dev)")
endif()
if(NOT GLAD_PROGRAM)
  list(APPEND missing "glad 2 (python3-glad)")
endif()
if(NOT CGLM_INCLUDE_DIR)
  list(APPEND missing "cglm (libcglm-dev)")
endif()
if(NOT STB_INCLUDE_DIR)
  list(APPEND missing "stb (libstb-dev)")
endif()
if(missing)
  list(JOIN missing ", " missing)
  set(CAIRN_DRAW_MISSING ${missing} PARENT_SCOPE)
  return()
endif()

# Others' code has a target of its own, out of reach of the project's warnings.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
add_custom_command(OUTPUT ${generated}/src/gl.c ${generated}/include/glad/gl.h
  COMMAND ${GLAD_PROGRAM} --quiet --reproducible --api gl:core=3.3 --extensions=
          --out-path ${generated} c
  COMMENT "Generating the OpenGL loader" VERBATIM)
file(CONFIGURE OUTPUT ${generated}/src/stb.c CONTENT [[
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb_image_write.h>
#include <stb_truetype.h>
]])
add_library(cairn_draw_packages STATIC ${generated}/src/gl.c ${generated}/src/stb.c)
target_include_directories(cairn_draw_packages SYSTEM PUBLIC
  ${generated}/include ${CGLM_INCLUDE_DIR} ${STB_INCLUDE_DIR})
target_compile_definitions(cairn_draw_packages PUBLIC GLFW_INCLUDE_NONE)
target_link_libraries(cairn_draw_packages PUBLIC glfw $<$<BOOL:${UNIX}>:m>)

# Each shader becomes the bytes of a C string, so that the programs need no files beside them.
foreach(shader body canvas frame line occlusion sky)
  set(source ${CMAKE_CURRENT_SOURCE_DIR}/shaders/${shader}.glsl)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(READ ${source} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
  file(CONFIGURE OUTPUT ${generated}/include/shaders/${shader}.inc CONTENT "${bytes}0\n")
endforeach()

add_library(cairn_draw STATIC
  actors.c batches.c camera.c canvas.c coarse.c font.c key_bar.c list.c pacer.c program.c
  renderer.c target.c window.c)
target_compile_features(cairn_draw PUBLIC c_std_17)
target_include_directories(cairn_draw PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/../..)
target_link_libraries(cairn_draw PUBLIC cairn::io cairn::cairn cairn_draw_packages)
