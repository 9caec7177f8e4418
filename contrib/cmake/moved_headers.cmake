# Code that was written against an earlier release finds each header under the name that it had then.

set(moved_headers ${PROJECT_BINARY_DIR}/moved_headers)

function(forward_header old new)
  file(CONFIGURE OUTPUT ${moved_headers}/helicity_mhd/${old}.h
    CONTENT "#include <helicity_mhd/${new}.h>\n")
endfunction()

# Further arguments are the names of the headers, without .h.
function(forward_headers old_folder new_folder)
  foreach(name ${ARGN})
    forward_header(${old_folder}/${name} ${new_folder}/${name})
  endforeach()
endfunction()

forward_headers(cases field_files array_file cubic_fit field_files grid_axis grid_function
  grid_layout grid_tiles measured_field)
forward_headers(mesh elements coarse_mesh coordinates element_shape element_splitting)
forward_headers(mesh gmsh element_checks element_curvature element_groups element_list
  element_periodicity gmsh_element_types gmsh_entities gmsh_parser gmsh_reader
  gmsh_scanner)
forward_headers(parameters base collective errors)
forward_headers(parameters formulas formula)
forward_headers(schemes walls closed_walls footpoints wall_columns wall_data wall_map)
forward_headers(schemes conservative conservative given_flow initial_field)
forward_headers(schemes released edge_velocity)
forward_headers(solvers box box_grid box_inverse box_modes box_planes line_matrix)
forward_headers(solvers de_rham float_range)
forward_header(schemes/gauss_integrator time_stepping/integrator)
forward_header(time_stepping/gauss_integrator time_stepping/integrator)
forward_header(cases/netcdf_header field_files/array_file)
forward_header(mesh/line_scanner gmsh/gmsh_scanner)
forward_header(simulation/initial_report input_checks/input_checks)
forward_header(simulation/input_checks input_checks/input_checks)
forward_header(simulation/problem_size input_checks/input_checks)
forward_header(simulation/validate simulation/run)
forward_header(schemes/fourier_load schemes/loads)
forward_header(io/cell_key io/checkpoint_data)
