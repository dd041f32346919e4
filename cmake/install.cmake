# What `cmake --install` puts in place, and what goes into a Python wheel.

if(SKBUILD)
  # No run path leads from the folder of commands to the package in every installation, so the
  # program lies beside the library, and the command is a launcher.
  install(TARGETS dyhel dyhel_program LIBRARY DESTINATION dyhel RUNTIME DESTINATION dyhel)
  install(FILES python/wheel_command.py DESTINATION . RENAME _dyhel_command.py)
  if(DYHEL_MPI) # pyproject.toml cannot declare a launcher that depends on an option
    install(TARGETS dyhel-mpi RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  endif()
  return()
endif()

install(TARGETS dyhel dyhel_static EXPORT dyhel)
install(TARGETS ${programs})
install(FILES include/dyhel.h TYPE INCLUDE)
install(DIRECTORY data/dyhel_demo DESTINATION ${CMAKE_INSTALL_DATADIR}/LHAPDF)
install(DIRECTORY examples/cards DESTINATION ${CMAKE_INSTALL_DATADIR}/dyhel)
install(FILES LICENSE TYPE DOC)

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/dyhel)
write_basic_package_version_file(dyhelConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/dyhelConfigVersion.cmake DESTINATION ${package_dir})
install(EXPORT dyhel NAMESPACE dyhel:: FILE dyhelConfig.cmake DESTINATION ${package_dir})

# The pkg-config file counts from its own place, so that the tree can be moved.
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
  ${CMAKE_INSTALL_FULL_INCLUDEDIR})
# libyaml goes by -L and -l, which leaves the choice between shared and static to the linker.
get_filename_component(yaml_folder ${YAML_LIBRARY} DIRECTORY)
if(NOT yaml_folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
  set(pc_yaml_folder "-L${yaml_folder} ")
endif()
configure_file(cmake/dyhel.pc.in dyhel.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/dyhel.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
