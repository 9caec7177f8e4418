cmake_minimum_required(VERSION 3.18)

# deal.II would turn an unset build type into Debug.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

project(helicity_mhd VERSION 0.1.0 LANGUAGES C CXX)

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

if(EXISTS ${PROJECT_SOURCE_DIR}/source/main.cc)
  add_executable(helicity_mhd source/main.cc)
  set_up_target(helicity_mhd simulation)
endif()

include(CTest)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
