# The command-line program, the C examples and the benchmark.

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
list(FILTER cli_sources EXCLUDE REGEX "/cluster_[a-z]+\\.c$")
add_library(dyhel_cli OBJECT ${cli_sources})
target_compile_definitions(dyhel_cli PUBLIC _XOPEN_SOURCE=700)
target_include_directories(dyhel_cli PUBLIC include)

add_executable(dyhel_program cli/cluster_single.c)
set_target_properties(dyhel_program PROPERTIES OUTPUT_NAME dyhel)
if(SKBUILD)
  # A wheel has room for the prebuilt moments only once.
  target_link_libraries(dyhel_program PRIVATE dyhel_cli dyhel ${wheel_libraries} m)
  set_target_properties(dyhel_program PROPERTIES INSTALL_RPATH $ORIGIN)
  # With the older kind of run path, another libdyhel.so on LD_LIBRARY_PATH does not come first.
  target_link_options(dyhel_program PRIVATE LINKER:--disable-new-dtags)
else()
  target_link_libraries(dyhel_program PRIVATE dyhel_cli dyhel_static)
endif()
set(programs dyhel_program)

if(DYHEL_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  add_executable(dyhel-mpi cli/cluster_mpi.c)
  target_link_libraries(dyhel-mpi PRIVATE dyhel_cli dyhel_static MPI::MPI_C)
  list(APPEND programs dyhel-mpi)
endif()

if(SKBUILD)
  return()
endif()

# Through this link, `dyhel plot` finds the Python package before anything is installed.
if(NOT PROJECT_BINARY_DIR STREQUAL PROJECT_SOURCE_DIR)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/python SYMBOLIC)
endif()

file(GLOB examples CONFIGURE_DEPENDS examples/*.c)
foreach(source ${examples})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY examples)
  target_link_libraries(${name} PRIVATE dyhel_static)
endforeach()

file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.c)
dyhel_split_simd(bench_sources bench_simd_sources)
dyhel_compile_simd(bench_objects dyhel_bench ${bench_simd_sources})
add_executable(dyhel-bench EXCLUDE_FROM_ALL ${bench_sources} ${bench_objects})
target_compile_definitions(dyhel-bench PRIVATE DYHEL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(dyhel-bench PRIVATE dyhel_internal ${CMAKE_DL_LIBS})
add_dependencies(dyhel-bench dyhel_program dyhel)
