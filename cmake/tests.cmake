# The C tests and the fuzzers. Neither is part of the default build: see the targets `tests` and
# `fuzzers`.

if(SKBUILD)
  return()
endif()

enable_testing()
file(GLOB support CONFIGURE_DEPENDS tests/support/*.c)
dyhel_split_simd(support support_simd)
dyhel_compile_simd(support test_support ${support_simd})
add_library(test_support STATIC EXCLUDE_FROM_ALL ${support})
target_include_directories(test_support PUBLIC tests)
target_compile_definitions(test_support PUBLIC DYHEL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC dyhel_internal cmocka)

add_custom_target(tests)
file(GLOB tests CONFIGURE_DEPENDS tests/test_*.c)
foreach(source ${tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_dependencies(tests ${name})
  add_test(NAME ${name} COMMAND ${name})
endforeach()
# The longest start first, so that no core waits at the end.
set_tests_properties(test_fiducial test_tables PROPERTIES COST 100)

if(DYHEL_FUZZ)
  add_custom_target(fuzzers)
  file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/fuzz_*.c)
  foreach(source ${fuzzers})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${name} PRIVATE dyhel_internal)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name})
  endforeach()
endif()
