# libdyhel, shared and static, and an archive with the internal symbols left in for the tests.

find_package(Threads REQUIRED)
find_path(YAML_INCLUDE_DIR yaml.h HINTS $ENV{CONDA_PREFIX}/include)
find_library(YAML_LIBRARY yaml HINTS $ENV{CONDA_PREFIX}/lib)
if(NOT YAML_INCLUDE_DIR OR NOT YAML_LIBRARY)
  message(FATAL_ERROR "libyaml or its header is missing. Install libyaml-dev (apt), libyaml-devel "
    "(dnf) or yaml (conda), or use a wheel that was built elsewhere: see docs/install.md.")
endif()
if(SKBUILD)
  include(cmake/wheel.cmake)
endif()
set(dependencies Threads::Threads ${YAML_LIBRARY} ${wheel_libraries} m)

add_library(dyhel_private INTERFACE)
target_include_directories(dyhel_private INTERFACE include src)
target_include_directories(dyhel_private SYSTEM INTERFACE ${YAML_INCLUDE_DIR})
target_compile_definitions(dyhel_private INTERFACE _XOPEN_SOURCE=700)
# This reads `#pragma omp simd`, and needs no runtime library.
target_compile_options(dyhel_private INTERFACE -fopenmp-simd)
target_link_libraries(dyhel_private INTERFACE ${dependencies})

# ---- Objects -------------------------------------------------------------------------------------

file(GLOB bundled_set data/dyhel_demo/*)
set_source_files_properties(src/pdf/bundled.c PROPERTIES
  COMPILE_DEFINITIONS DYH_DATA_DIR="${PROJECT_SOURCE_DIR}/data" OBJECT_DEPENDS "${bundled_set}")
if(NOT SKBUILD)
  set_source_files_properties(src/pdf/search_path.c PROPERTIES
    COMPILE_DEFINITIONS DYH_INSTALLED_SETS="${CMAKE_INSTALL_FULL_DATADIR}/LHAPDF")
endif()

# Compiles the sources that follow, if any. Appends the objects to the list `result`, and their
# target to `result`_targets.
function(dyhel_compile result name definitions options)
  if(ARGN)
    add_library(${name} OBJECT EXCLUDE_FROM_ALL ${ARGN})
    target_link_libraries(${name} PRIVATE dyhel_private)
    target_compile_definitions(${name} PRIVATE ${definitions})
    target_compile_options(${name} PRIVATE ${options})
    set(${result} ${${result}} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
    set(${result}_targets ${${result}_targets} ${name} PARENT_SCOPE)
  endif()
endfunction()

# Files named *_simd.c are compiled once for each instruction set (src/base/isa.h).
macro(dyhel_compile_simd result name)
  dyhel_compile(${result} ${name}_portable "DYH_ISA=portable;DYH_LANES=2" -ffp-contract=fast
    ${ARGN})
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    dyhel_compile(${result} ${name}_avx512 "DYH_ISA=avx512;DYH_LANES=8"
      "-ffp-contract=fast;-mavx512f;-mavx512dq;-mfma" ${ARGN})
    dyhel_compile(${result} ${name}_avx2 "DYH_ISA=avx2;DYH_LANES=4"
      "-ffp-contract=fast;-mavx2;-mfma" ${ARGN})
  endif()
endmacro()

# Moves those files from the list `sources` to the list `simd_sources`.
macro(dyhel_split_simd sources simd_sources)
  set(${simd_sources} ${${sources}})
  list(FILTER ${sources} EXCLUDE REGEX "_simd[.]c$")
  list(FILTER ${simd_sources} INCLUDE REGEX "_simd[.]c$")
endmacro()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.c)
dyhel_split_simd(sources simd_sources)
set(kernel_sources ${simd_sources})
list(FILTER kernel_sources INCLUDE REGEX "^src/kernels/")
list(FILTER simd_sources EXCLUDE REGEX "^src/kernels/")

if(DYHEL_SANITIZE) # optimising unrolled vector code with the checks in it takes minutes
  set_source_files_properties(${simd_sources} ${kernel_sources} PROPERTIES COMPILE_OPTIONS -O0)
endif()

# The generated kernels are most of the work, so they go into one object that other builds can use.
if(DYHEL_KERNELS_FROM)
  set(objects ${DYHEL_KERNELS_FROM}/kernels.o)
else()
  dyhel_compile_simd(kernels dyhel_kernels ${kernel_sources})
  set(objects ${PROJECT_BINARY_DIR}/kernels.o)
  add_custom_command(OUTPUT ${objects}
    COMMAND ${CMAKE_LINKER} -r -o ${objects} ${kernels}
    DEPENDS ${kernels_targets} ${kernels}
    COMMAND_EXPAND_LISTS VERBATIM)
  add_custom_target(dyhel_kernels DEPENDS ${objects})
  set(objects_targets dyhel_kernels)
endif()
dyhel_compile_simd(objects dyhel_simd ${simd_sources})
set(embedder src/tables/moments/prebuilt.c)
list(REMOVE_ITEM sources ${embedder})
dyhel_compile(objects dyhel_scalar "" "" ${sources})

# The moments that most runs need are computed now, by all the rest of the library.
if(DYHEL_KERNELS_FROM)
  set(moments ${DYHEL_KERNELS_FROM}/moments.bin)
else()
  set(moments ${PROJECT_BINARY_DIR}/moments.bin)
  add_library(dyhel_early STATIC EXCLUDE_FROM_ALL ${objects})
  set_target_properties(dyhel_early PROPERTIES LINKER_LANGUAGE C)
  add_dependencies(dyhel_early ${objects_targets})
  add_executable(prebuild_moments EXCLUDE_FROM_ALL prebuild/moments.c)
  target_link_libraries(prebuild_moments PRIVATE dyhel_early dyhel_private)
  file(GLOB_RECURSE moment_sources CONFIGURE_DEPENDS prebuild/* src/kernels/* src/tables/moments/*
    src/tables/chebyshev.* src/tables/coordinates.h src/tables/gauss_rules.*)
  add_custom_command(OUTPUT ${moments}
    COMMAND prebuild_moments ${moments}.part
    COMMAND ${CMAKE_COMMAND} -E rename ${moments}.part ${moments}
    DEPENDS ${moment_sources} src/process/process.c
    VERBATIM)
endif()
set_source_files_properties(${embedder} PROPERTIES OBJECT_DEPENDS ${moments})
dyhel_compile(objects dyhel_prebuilt DYH_PREBUILT_FILE="${moments}" "" ${embedder})

# ---- Libraries -----------------------------------------------------------------------------------

add_library(dyhel_internal STATIC EXCLUDE_FROM_ALL ${objects})
target_link_libraries(dyhel_internal PUBLIC dyhel_private)

add_library(dyhel SHARED ${objects})
target_link_libraries(dyhel PRIVATE ${dependencies})
target_link_options(dyhel PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/dyhel.map)
if(NOT SKBUILD) # a wheel cannot hold the links that go with a version
  set_target_properties(dyhel PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()

# An archive has no hidden symbols, so the objects are joined and all but dyhel_* are made local.
add_custom_command(OUTPUT dyhel.o
  COMMAND ${CMAKE_LINKER} -r -o dyhel.o ${objects}
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=dyhel_* dyhel.o
  DEPENDS ${objects_targets} ${objects}
  COMMAND_EXPAND_LISTS VERBATIM)
add_library(dyhel_static STATIC ${PROJECT_BINARY_DIR}/dyhel.o)
set_target_properties(dyhel_static PROPERTIES OUTPUT_NAME dyhel)
# By their files, so that a Fortran or C++ project needs no C compiler to find them.
target_link_libraries(dyhel_static
  INTERFACE ${YAML_LIBRARY} ${wheel_libraries} ${CMAKE_THREAD_LIBS_INIT} m)

foreach(library dyhel dyhel_static dyhel_internal)
  set_target_properties(${library} PROPERTIES LINKER_LANGUAGE C)
  add_dependencies(${library} ${objects_targets})
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
add_library(dyhel::dyhel ALIAS dyhel)
add_library(dyhel::dyhel_static ALIAS dyhel_static)
