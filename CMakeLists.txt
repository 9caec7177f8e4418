cmake_minimum_required(VERSION 3.18)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()

# Debug is for the assertions of deal.II and of the standard library. At -O0 the kernels crawl.
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -D_GLIBCXX_ASSERTIONS" CACHE STRING "Flags of the Debug build")

project(helicity_mhd VERSION 0.3.0 LANGUAGES C CXX
  DESCRIPTION "Incompressible MHD solver that conserves energy and both helicities")

option(HELICITY_MHD_PORTABLE "Build for any processor of this architecture, not just this one" OFF)
option(HELICITY_MHD_WERROR "Treat compiler warnings as errors" OFF)
option(HELICITY_MHD_UNROLL "Pass GCC its own options, which clang-tidy rejects" ON)
set(HELICITY_MHD_SIMD_WIDTH "" CACHE STRING
  "Cells per register in double precision: 2, 4 or 8. Empty takes the processor's")
option(BUILD_TESTING "Build the tests" ON)

include(contrib/cmake/dependencies.cmake)
include(contrib/cmake/moved_headers.cmake)
include(contrib/cmake/targets.cmake)

# One library per folder, each linked to those below it.
add_layer(base)
add_layer(formulas base)
add_layer(parameters formulas)
add_layer(elements base)
add_layer(gmsh elements)
add_layer(mesh gmsh parameters)
add_layer(shapes mesh)
add_layer(de_rham mesh)
add_layer(operators de_rham)
add_layer(box operators)
add_layer(solvers box)
add_layer(field_files parameters)
add_layer(cases field_files)
add_layer(schemes solvers cases)
add_layer(walls schemes)
add_layer(conservative walls)
add_layer(terms walls)
add_layer(comparison conservative)
add_layer(newton schemes)
add_layer(time_stepping newton)
add_layer(adaptivity walls)
add_layer(diagnostics time_stepping walls)
add_layer(io base)
add_layer(input_checks conservative time_stepping io)
add_layer(models conservative diagnostics io)
add_layer(simulation shapes terms comparison adaptivity input_checks models)

# The program and its plug-ins share this.
get_property(objects GLOBAL PROPERTY objects_of_all_layers)
add_library(library SHARED ${objects})
set_up_target(library)
set_target_properties(library PROPERTIES OUTPUT_NAME helicity_mhd SOVERSION ${PROJECT_VERSION})

add_library(main OBJECT source/main.cc)
set_up_target(main)
# The commit tells apart the builds between two releases.
execute_process(COMMAND git --git-dir=${PROJECT_SOURCE_DIR}/.git rev-parse --short HEAD
  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(commit)
  target_compile_definitions(main PRIVATE HELICITY_MHD_COMMIT="${commit}")
endif()
add_executable(helicity_mhd $<TARGET_OBJECTS:main>)
set_up_target(helicity_mhd)
target_link_libraries(helicity_mhd library)

add_program(kernel_benchmark contrib/benchmarks/*.cc library)
if(TARGET kernel_benchmark)
  set_target_properties(kernel_benchmark PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

include(contrib/cmake/tracer.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()

include(contrib/cmake/packaging.cmake)

set(on_the_spaces de_rham operators box solvers schemes walls conservative terms comparison
  newton time_stepping adaptivity diagnostics input_checks models simulation main extended_program unit_tests kernel_benchmark)
share_precompiled_header(${on_the_spaces})
set_simd_width(${on_the_spaces})
unroll_kernels(operators box solvers schemes walls conservative terms comparison kernel_benchmark)
