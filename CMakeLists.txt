cmake_minimum_required(VERSION 3.18)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()

# Debug is for the assertions of deal.II and of the standard library. At -O0 the kernels crawl.
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -D_GLIBCXX_ASSERTIONS" CACHE STRING "Flags of the Debug build")

project(helicity_mhd VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Incompressible MHD solver that conserves energy and both helicities")

option(HELICITY_MHD_PORTABLE "Build for any processor of this architecture, not just this one" OFF)
option(HELICITY_MHD_WERROR "Treat compiler warnings as errors" OFF)
option(HELICITY_MHD_UNROLL "Pass GCC its loop options, which clang-tidy rejects" ON)
option(BUILD_TESTING "Build the tests" ON)

include(contrib/cmake/dependencies.cmake)
include(contrib/cmake/targets.cmake)

# One library per folder, each linked to those below it.
add_layer(parameters)
add_layer(mesh parameters)
add_layer(de_rham mesh)
add_layer(operators de_rham)
add_layer(solvers operators)
add_layer(cases parameters)
add_layer(schemes solvers cases)
add_layer(diagnostics schemes)
add_layer(io parameters)
add_layer(simulation diagnostics io)

add_program(helicity_mhd source/main.cc simulation)
set_source_files_properties(source/main.cc PROPERTIES
  COMPILE_DEFINITIONS HELICITY_MHD_VERSION="${PROJECT_VERSION}")

add_program(kernel_benchmark contrib/benchmarks/*.cc simulation)
if(TARGET kernel_benchmark)
  set_target_properties(kernel_benchmark PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()

include(contrib/cmake/packaging.cmake)

share_precompiled_header(de_rham
  operators solvers schemes diagnostics simulation helicity_mhd unit_tests kernel_benchmark)
unroll_kernels(operators solvers schemes kernel_benchmark)
