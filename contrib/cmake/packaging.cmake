# What `cmake --install` installs, and the Debian package of the same files.

include(GNUInstallDirs)
set(data_directory ${CMAKE_INSTALL_DATADIR}/helicity_mhd)

if(TARGET helicity_mhd)
  # A user's own deal.II must still be found once the program has left the build directory.
  set_target_properties(helicity_mhd PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS helicity_mhd)
endif()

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
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gmsh, python3-xarray")
set(CPACK_HELICITY_MHD_PORTABLE ${HELICITY_MHD_PORTABLE})
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/require_portable.cmake)
include(CPack)
