# The compiled part of contrib/plot, which needs no deal.II, and the command that converts grids.

file(GLOB tracer_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/../helicity_plot/tracer/*.cc)
add_library(helicity_mhd_tracer MODULE ${tracer_sources})
# Not for this processor alone: plots are often made on another machine than the runs.
target_compile_options(helicity_mhd_tracer PRIVATE -O3 -fno-math-errno -Wall -Wextra)
if(HELICITY_MHD_WERROR)
  target_compile_options(helicity_mhd_tracer PRIVATE -Werror)
endif()
# Whoever builds the program will want to plot its results.
add_dependencies(helicity_mhd helicity_mhd_tracer)

# helicity_plot/runs/library.py looks here, so the folder must not depend on the platform.
install(TARGETS helicity_mhd_tracer LIBRARY DESTINATION lib/helicity_mhd)
install(PROGRAMS ${CMAKE_CURRENT_LIST_DIR}/../convert_field TYPE BIN
  RENAME helicity_mhd_convert_field)
