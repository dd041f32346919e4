# For a Python wheel: the library and the program should need nothing but glibc 2.34. Where that
# cannot be had, they still serve on the machine that built them. scripts/wheel checks the result.

include(CheckCSourceCompiles)
include(CheckSymbolExists)
include(CMakePushCheckState)

# libyaml goes inside, if its archive is fit for a shared library.
get_filename_component(yaml_folder ${YAML_LIBRARY} DIRECTORY)
find_library(YAML_ARCHIVE libyaml.a PATHS ${yaml_folder} NO_DEFAULT_PATH)
if(YAML_ARCHIVE)
  cmake_push_check_state()
  set(CMAKE_REQUIRED_LINK_OPTIONS -shared
    -Wl,--version-script=${PROJECT_SOURCE_DIR}/cmake/dyhel.map)
  set(CMAKE_REQUIRED_LIBRARIES -Wl,--whole-archive ${YAML_ARCHIVE} -Wl,--no-whole-archive)
  check_c_source_compiles("int main(void) { return 0; }" YAML_ARCHIVE_LINKS)
  cmake_pop_check_state()
endif()
if(YAML_ARCHIVE_LINKS)
  set(YAML_LIBRARY ${YAML_ARCHIVE})
  find_file(YAML_LICENCE NAMES copyright License LICENSE NO_DEFAULT_PATH
    PATHS /usr/share/doc/libyaml-dev /usr/share/licenses/libyaml)
  if(YAML_LICENCE)
    install(FILES ${YAML_LICENCE} DESTINATION ${SKBUILD_METADATA_DIR}/licenses RENAME libyaml)
  endif()
else()
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for a libyaml outside the system's folders
endif()

check_symbol_exists(__GLIBC__ stdlib.h HAS_GLIBC)
if(HAS_GLIBC AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_library(dyhel_older_glibc STATIC cmake/older_glibc.c)
  target_link_libraries(dyhel_older_glibc INTERFACE m)
  target_link_options(dyhel_older_glibc INTERFACE
    LINKER:--wrap=hypot,--wrap=fmod,--wrap=__isoc23_strtol,--wrap=__isoc23_strtoll)
  set(wheel_libraries dyhel_older_glibc)
endif()
