# The examples as a project of their own, built against an installed dyhel:
#     cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=<prefix>
cmake_minimum_required(VERSION 3.18)
project(dyhel_examples LANGUAGES C CXX Fortran)

find_package(dyhel 0.1 REQUIRED)

add_executable(coefficients_c coefficients.c)
target_link_libraries(coefficients_c dyhel::dyhel)

add_executable(coefficients_cpp coefficients.cpp)
target_link_libraries(coefficients_cpp dyhel::dyhel_static)

add_executable(coefficients_fortran coefficients.f90)
target_link_libraries(coefficients_fortran dyhel::dyhel)
