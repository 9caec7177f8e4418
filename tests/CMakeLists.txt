find_package(GTest)
find_program(HELICITY_MHD_PYTHON python3 HINTS /usr/bin DOC "A Python with pytest, VTK and NumPy")

set(environment
  HELICITY_MHD=${PROJECT_BINARY_DIR}/helicity_mhd
  CMAKE=${CMAKE_COMMAND}
  MPIEXEC=${MPIEXEC_EXECUTABLE}
  PYTHONDONTWRITEBYTECODE=1
  # Open MPI: run as root, and with more ranks than cores. Version 5 reads the PRTE names.
  OMPI_ALLOW_RUN_AS_ROOT=1
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  PRTE_MCA_hwloc_default_binding_policy=none
  # All ranks are on one machine, so looking for network hardware only slows each start.
  OMPI_MCA_ess_singleton_isolated=1
  OMPI_MCA_pml=ob1
  OMPI_MCA_btl=self,vader)
set(quick_timeout 900)
set(long_timeout 7200)

# Further arguments are the command. Tests may run side by side, so each has its own directory.
function(register name label n_processors)
  set(directory ${CMAKE_CURRENT_BINARY_DIR}/work/${name})
  file(MAKE_DIRECTORY ${directory})
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${directory})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${environment}" LABELS ${label} PROCESSORS ${n_processors}
    TIMEOUT ${${label}_timeout})
endfunction()

function(add_test_program name)
  add_program(${name}_tests ${name}/*.cc ${ARGN})
  if(TARGET ${name}_tests)
    target_compile_definitions(${name}_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  endif()
endfunction()

# On 1 and 3 ranks, and on the counts that further arguments give.
function(register_parallel program)
  if(TARGET ${program})
    foreach(n_ranks 1 3 ${ARGN})
      register(${program}.np${n_ranks} quick ${n_ranks}
        ${MPIEXEC_EXECUTABLE} -n ${n_ranks} $<TARGET_FILE:${program}>)
    endforeach()
  endif()
endfunction()

# Each file gets one core, but for those that further arguments name, which get two.
function(register_python folder label)
  file(GLOB files CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/test_*.py)
  foreach(file ${files})
    get_filename_component(name ${file} NAME_WE)
    set(command ${HELICITY_MHD_PYTHON} -m pytest -q -p no:cacheprovider ${file})
    if(name IN_LIST ARGN)
      register(${folder}.${name} ${label} 2 ${command})
    else()
      register(${folder}.${name} ${label} 1
        env HELICITY_MHD_CORE_LOCKS=${CMAKE_CURRENT_BINARY_DIR}/work ${command})
    endif()
  endforeach()
endfunction()

if(GTest_FOUND)
  add_test_program(input library GTest::gtest_main)
  register(input_tests quick 1 input_tests)

  add_test_program(io with_io GTest::gtest)
  add_test_program(unit library GTest::gtest)
  register_parallel(io_tests)
  register(io_tests.np11 quick 2
    ${MPIEXEC_EXECUTABLE} -n 11 $<TARGET_FILE:io_tests> --gtest_filter=*EightFiles)
  register_parallel(unit_tests)

  add_test_program(mesh with_shapes GTest::gtest)
  register_parallel(mesh_tests 2 4)
else()
  # The solver builds without GoogleTest, but a suite with half its tests missing must not pass.
  register(googletest_is_missing quick 1
    sh -c "echo 'Install GoogleTest (libgtest-dev) and configure again.' && false")
endif()

# The program with further files, as a user would add them, and with those of the first release.
add_program(extended_program extensions/*.cc library)
file(GLOB released CONFIGURE_DEPENDS released/*.cc)
target_sources(extended_program PRIVATE ${released} $<TARGET_OBJECTS:main>)

# Sacado comes in two forms, and deal.II's headers have the other.
set_source_files_properties(released/unit_size_solution.cc PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

register_python(system quick)
register_python(tools quick)
register_python(long long test_ducts test_examples_to_the_end)
# The longest go first.
set_tests_properties(long.test_random_runs long.test_random_variants PROPERTIES COST 1e4)
set_tests_properties(long.test_paraview PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED .*no ParaView")
