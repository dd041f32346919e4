cmake_minimum_required(VERSION 3.18)

file(STRINGS include/dyhel.h version REGEX "^#define DYHEL_VERSION ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(dyhel VERSION ${version} LANGUAGES C
  DESCRIPTION "Helicity cross sections of W and Z production at NLO in QCD")

option(DYHEL_MPI "Also build dyhel-mpi, which shares a run between MPI processes" OFF)
option(DYHEL_WERROR "Treat compiler warnings as errors" OFF)
option(DYHEL_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(DYHEL_FUZZ "Define the libFuzzer harnesses, which need clang" OFF)
set(DYHEL_KERNELS_FROM "" CACHE PATH
  "A finished build of the same sources, whose compiled kernels save compiling them again")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_C_FLAGS_RELEASE "-O2")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes
  -fno-math-errno)
if(DYHEL_WERROR)
  add_compile_options(-Werror)
endif()
if(DYHEL_SANITIZE)
  add_compile_options(-O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined
    -fno-sanitize-recover=all)
  # The checks keep loops from being vectorised, of which clang would warn.
  add_compile_options($<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
  add_link_options(-fsanitize=address,undefined)
endif()
if(DYHEL_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
endif()

include(GNUInstallDirs)
include(cmake/library.cmake)
include(cmake/programs.cmake)
include(cmake/install.cmake)
include(cmake/tests.cmake)
