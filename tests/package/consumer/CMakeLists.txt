# A user's project, which finds an installed Cairn or else fetches it from CAIRN_URL.
cmake_minimum_required(VERSION 3.21)
project(consumer C)

if(CAIRN_URL)
  include(FetchContent)
  FetchContent_Declare(cairn GIT_REPOSITORY ${CAIRN_URL} GIT_TAG ${CAIRN_COMMIT})
  FetchContent_MakeAvailable(cairn)
else()
  find_package(cairn 0.1 REQUIRED)
endif()

add_executable(example example.c)
target_link_libraries(example PRIVATE cairn::cairn)

if(TARGET cairn::io)
  add_executable(load load.c)
  target_link_libraries(load PRIVATE cairn::io)
endif()
