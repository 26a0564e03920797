cmake_minimum_required(VERSION 3.16)
project(voxstamp_examples C CXX)
find_package(voxstamp CONFIG REQUIRED)

add_executable(village village.c)
target_compile_features(village PRIVATE c_std_99)
target_link_libraries(village PRIVATE voxstamp::shared)

add_executable(own_land own_land.cpp)
target_compile_features(own_land PRIVATE cxx_std_17)
target_link_libraries(own_land PRIVATE voxstamp::static)
