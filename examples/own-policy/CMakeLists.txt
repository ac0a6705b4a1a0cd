cmake_minimum_required(VERSION 3.22)
project(greedy LANGUAGES CXX)

find_package(contractlab REQUIRED)

add_executable(greedy greedy.cpp)
target_link_libraries(greedy PRIVATE contractlab::contractlab)
