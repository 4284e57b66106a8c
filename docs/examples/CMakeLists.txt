cmake_minimum_required(VERSION 3.22)
project(varve_examples LANGUAGES CXX)

if(NOT TARGET varve::varve)
  find_package(varve REQUIRED)
endif()

add_executable(first_store first_store.cpp)
target_link_libraries(first_store PRIVATE varve::varve)

add_executable(find_cafes find_cafes.cpp)
target_link_libraries(find_cafes PRIVATE varve::varve)

add_executable(load_file load_file.cpp)
target_link_libraries(load_file PRIVATE varve::datasets)

find_package(Threads REQUIRED)
add_executable(fleet_tracker fleet_tracker.cpp)
target_link_libraries(fleet_tracker PRIVATE varve::varve Threads::Threads)
