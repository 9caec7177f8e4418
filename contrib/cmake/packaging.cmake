# What `cmake --install` installs, and the Debian package of the same files.

include(GNUInstallDirs)
set(data_directory ${CMAKE_INSTALL_DATADIR}/helicity_mhd)

# A user's own deal.II must still be found once the program has left the build directory.
file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(helicity_mhd library PROPERTIES
  INSTALL_RPATH_USE_LINK_PATH ON INSTALL_RPATH $ORIGIN/${to_library})
install(TARGETS helicity_mhd library)

# What a plug-in is built with.
include(CMakePackageConfigHelpers)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/helicity_mhd)
set(plugin_options ${shared_options})
if(HELICITY_MHD_SIMD_WIDTH)
  list(APPEND plugin_options -DHELICITY_MHD_SIMD_WIDTH=${HELICITY_MHD_SIMD_WIDTH} -Wno-psabi)
endif()
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/helicity_mhd-config.cmake.in
  helicity_mhd-config.cmake INSTALL_DESTINATION ${package_directory}
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(helicity_mhd-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/helicity_mhd-config.cmake
  ${PROJECT_BINARY_DIR}/helicity_mhd-config-version.cmake DESTINATION ${package_directory})
install(DIRECTORY include/ ${moved_headers}/ TYPE INCLUDE)
install(DIRECTORY contrib/plugin DESTINATION ${data_directory})

install(DIRECTORY parameter_files DESTINATION ${data_directory})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DOCDIR})

install(PROGRAMS contrib/plot TYPE BIN RENAME helicity_mhd_plot)
install(DIRECTORY contrib/helicity_plot DESTINATION ${data_directory} PATTERN __pycache__ EXCLUDE)
install(FILES contrib/paraview_field_lines.py DESTINATION ${data_directory})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME helicity-mhd)
set(CPACK_PACKAGE_CONTACT "The helicity_mhd developers")
set(CPACK_PACKAGE_DESCRIPTION "A parallel finite element solver on deal.II, with example
parameter files and the commands helicity_mhd_plot and helicity_mhd_convert_field.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# ParaView brings its own VTK module, which conflicts with the plain one.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "mpi-default-bin, python3-matplotlib, python3-netcdf4, \
python3-numpy, python3-vtk9 | python3-paraview")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0-serial, python3-astropy, python3-scipy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gmsh, python3-xarray, cmake, g++, libdeal.ii-dev, libfmt-dev")
set(CPACK_HELICITY_MHD_PORTABLE ${HELICITY_MHD_PORTABLE})
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/require_portable.cmake)
include(CPack)
