# Someone else's project, which fetches contractlab from git.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(contractlab GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
FetchContent_MakeAvailable(contractlab)

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE contractlab::contractlab)
