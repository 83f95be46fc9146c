# Other people's libraries: the installed one if there is one, and otherwise a pinned download.
include(FetchContent)
include(${CMAKE_CURRENT_LIST_DIR}/find_library.cmake)

# Downloads a commit and adds it to the build as a static library, with the options that follow as
# NAME=VALUE. Where it cannot be had this does nothing, so the caller checks for its target.
function(cairn_fetch name url commit)
  string(TOUPPER ${name} upper)
  if(NOT FETCHCONTENT_SOURCE_DIR_${upper} AND NOT EXISTS ${FETCHCONTENT_BASE_DIR}/${name}-src/.git)
    # FetchContent stops the whole configuration when a download fails, so ask first.
    find_package(Git QUIET)
    if(NOT CAIRN_FETCH OR NOT GIT_FOUND)
      return()
    endif()
    execute_process(COMMAND ${GIT_EXECUTABLE} ls-remote ${url} HEAD
      RESULT_VARIABLE unreachable TIMEOUT 20 OUTPUT_QUIET ERROR_QUIET)
    if(unreachable)
      return()
    endif()
  endif()

  set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  set(CMAKE_C_VISIBILITY_PRESET hidden)
  set(BUILD_SHARED_LIBS OFF)
  foreach(setting IN LISTS ARGN)
    string(REPLACE "=" ";" setting ${setting})
    set(${setting})
  endforeach()
  FetchContent_Declare(${name} GIT_REPOSITORY ${url} GIT_TAG ${commit})
  FetchContent_MakeAvailable(${name})
endfunction()

if(CAIRN_BUILD_IO)
  cairn_find_library(jansson jansson.h)
  if(NOT TARGET cairn::jansson)
    cairn_fetch(jansson https://github.com/akheron/jansson.git
      4a9a6db73d5dc553164992e87426502ab2d54512 # 2.15.0
      JANSSON_BUILD_DOCS=OFF JANSSON_EXAMPLES=OFF JANSSON_WITHOUT_TESTS=ON
      JANSSON_INSTALL=${CAIRN_INSTALL})
    if(TARGET jansson)
      add_library(cairn::jansson INTERFACE IMPORTED)
      target_link_libraries(cairn::jansson INTERFACE jansson)
    endif()
  endif()
  # Assimp is never downloaded: it would take longer to build than all of Cairn.
  if(CAIRN_WITH_ASSIMP)
    cairn_find_library(assimp assimp/cimport.h)
  endif()

  if(NOT TARGET cairn::jansson)
    message(STATUS "cairn::io and the programs are off: they need Jansson (libjansson-dev)")
  elseif(CAIRN_WITH_ASSIMP AND NOT TARGET cairn::assimp)
    message(STATUS "Meshes other than OBJ, STL and PLY are off: they need Assimp (libassimp-dev)")
  endif()
endif()

if(CAIRN_BUILD_TESTS)
  cairn_find_library(cmocka cmocka.h)
  if(NOT TARGET cairn::cmocka)
    cairn_fetch(cmocka https://gitlab.com/cmocka/cmocka.git
      a01cc69ee9536f90e57c61a198f2d1944d3d4313 # 1.1.7
      WITH_EXAMPLES=OFF PICKY_DEVELOPER=OFF)
    if(TARGET cmocka)
      get_target_property(folder cmocka SOURCE_DIR)
      set_property(DIRECTORY ${folder}/.. PROPERTY EXCLUDE_FROM_ALL ON)
      add_library(cairn::cmocka INTERFACE IMPORTED)
      target_link_libraries(cairn::cmocka INTERFACE cmocka)
    else()
      message(STATUS "The tests are off: they need cmocka (libcmocka-dev)")
    endif()
  endif()
endif()
