# Compiler options, and the kernels that are compiled once for each instruction set.

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# For every target of the project. Contraction is off because a fused multiply-add rounds once
# where other processors round twice.
function(cairn_compile_options target)
  set_target_properties(${target} PROPERTIES C_STANDARD 17 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  if(MSVC)
    target_compile_options(${target} PRIVATE /W4 /fp:precise /utf-8)
  else()
    target_compile_options(${target} PRIVATE
      -ffp-contract=off -fno-fast-math -fno-math-errno
      -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wcast-qual -Wvla -Wundef
      -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wformat=2
      $<$<C_COMPILER_ID:GNU>:-Wdouble-promotion>
      $<$<BOOL:${CAIRN_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
  if(MINGW)
    # Its isfinite is a macro that names the float function for every type.
    target_compile_options(${target} PRIVATE -Wno-float-conversion)
  endif()
  if(CMAKE_C_FLAGS MATCHES "-fsanitize")
    target_compile_definitions(${target} PRIVATE CAIRN_SANITIZED)
  endif()
  if(UNIX)
    target_compile_definitions(${target} PRIVATE _POSIX_C_SOURCE=200809L)
  endif()
endfunction()

# `exporting` is the macro that marks its public functions for export from a DLL.
function(cairn_library_options target exporting)
  cairn_compile_options(${target})
  set_target_properties(${target} PROPERTIES C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  if(BUILD_SHARED_LIBS)
    target_compile_definitions(${target} PRIVATE ${exporting})
  endif()
endfunction()

# For a program that takes paths. MSVC embeds a manifest by itself; MinGW needs it as a resource.
function(cairn_utf8_arguments target)
  set(manifest ${PROJECT_SOURCE_DIR}/demos/utf8.manifest)
  if(MSVC)
    target_sources(${target} PRIVATE ${manifest})
  elseif(MINGW)
    file(CONFIGURE OUTPUT manifest.rc CONTENT "1 24 \"${manifest}\"\n")
    target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/manifest.rc)
  endif()
endfunction()

# Makes a library cairn::NAME to its users. Before 1.0, a minor version may change the ABI.
function(cairn_publish target name)
  add_library(cairn::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endfunction()

set(CAIRN_LANE_SETS scalar)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  list(APPEND CAIRN_LANE_SETS sse2 avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$")
  list(APPEND CAIRN_LANE_SETS neon)
endif()
if(MSVC)
  set(CAIRN_FLAGS_avx2 /arch:AVX2)
  set(CAIRN_FLAGS_avx512 /arch:AVX512)
else()
  set(CAIRN_FLAGS_avx2 -mavx2)
  set(CAIRN_FLAGS_avx512 -mavx512f -mavx512dq -mavx512bw -mavx512vl)
endif()
if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # Unless it is patched, GCC spills wide registers as if Windows aligned the stack for them.
  list(APPEND CAIRN_FLAGS_avx2 -Wa,-muse-unaligned-vector-move)
  list(APPEND CAIRN_FLAGS_avx512 -Wa,-muse-unaligned-vector-move)
endif()

# Adds files to the core library. One named *_lanes.c is added once for each instruction set.
function(cairn_sources)
  foreach(source IN LISTS ARGN)
    if(NOT source MATCHES "_lanes\\.c$")
      target_sources(cairn_objects PRIVATE ${source})
      continue()
    endif()
    file(RELATIVE_PATH kernel ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${source})
    foreach(set IN LISTS CAIRN_LANE_SETS)
      string(TOUPPER ${set} upper)
      string(REGEX REPLACE "\\.c$" "_${set}.c" copy ${CMAKE_CURRENT_BINARY_DIR}/${source})
      file(CONFIGURE OUTPUT ${copy} CONTENT
        "#define CAIRN_LANES_${upper}\n#include \"${kernel}\" // NOLINT\n")
      target_sources(cairn_objects PRIVATE ${copy})
      set_source_files_properties(${copy} TARGET_DIRECTORY cairn_objects
        PROPERTIES COMPILE_OPTIONS "${CAIRN_FLAGS_${set}}")
    endforeach()
  endforeach()
endfunction()
