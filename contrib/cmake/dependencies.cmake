# Finds the libraries, and refuses with the remedy if one cannot do the job.

set(minimum_version 9.4)
set(other_deal_ii "On Debian 12 or later, install libdeal.ii-dev. For your own deal.II, \
configure a fresh build directory with -DDEAL_II_DIR=/path/to/it.")

find_package(deal.II ${minimum_version} QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND AND deal.II_CONSIDERED_VERSIONS)
  list(REMOVE_DUPLICATES deal.II_CONSIDERED_VERSIONS)
  message(FATAL_ERROR "deal.II ${minimum_version} or later is needed, but only version "
    "${deal.II_CONSIDERED_VERSIONS} was found. ${other_deal_ii}")
elseif(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II was not found. ${other_deal_ii}")
endif()
message(STATUS "Using deal.II ${DEAL_II_VERSION} in ${DEAL_II_PATH}")

set(missing_features)
foreach(feature LAPACK MPI P4EST TRILINOS ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing_features -DDEAL_II_WITH_${feature}=ON)
  endif()
endforeach()
if(missing_features)
  list(JOIN missing_features " " missing_features)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} lacks features that this program needs. "
    "Rebuild it with ${missing_features}, or use another. ${other_deal_ii}")
endif()

# Where deal.II has its own dependencies. Version 9.4 lists them, and later ones have a target each.
set(deal_ii_include_directories ${DEAL_II_INCLUDE_DIRS})
set(deal_ii_libraries ${DEAL_II_LIBRARIES})
foreach(name hdf5 petsc trilinos)
  if(TARGET dealii::interface_${name})
    get_target_property(directories dealii::interface_${name} INTERFACE_INCLUDE_DIRECTORIES)
    get_target_property(libraries dealii::interface_${name} INTERFACE_LINK_LIBRARIES)
    list(APPEND deal_ii_include_directories ${directories})
    list(APPEND deal_ii_libraries ${libraries})
  endif()
endforeach()

set(DEAL_II_TRILINOS_WITH_ML OFF)
foreach(directory ${deal_ii_include_directories})
  if(EXISTS ${directory}/ml_MultiLevelPreconditioner.h)
    set(DEAL_II_TRILINOS_WITH_ML ON)
  endif()
endforeach()
foreach(package Sacado ML)
  string(TOUPPER ${package} name)
  if(NOT DEAL_II_TRILINOS_WITH_${name})
    message(FATAL_ERROR "The Trilinos of the deal.II in ${DEAL_II_PATH} lacks ${package}. Rebuild "
      "it with -DTrilinos_ENABLE_${package}=ON and then rebuild deal.II, or use another. "
      "${other_deal_ii}")
  endif()
endforeach()

# A library that was installed for deal.II or for its PETSc is preferred to the system's, since two
# versions in one program would clash.
set(deal_ii_prefixes)
foreach(directory ${deal_ii_include_directories})
  get_filename_component(parent ${directory} DIRECTORY)
  list(APPEND deal_ii_prefixes ${parent})
endforeach()
list(APPEND CMAKE_PREFIX_PATH ${deal_ii_prefixes})

function(refuse_unless found name debian_package variable)
  if(NOT found)
    message(FATAL_ERROR "The library ${name} was not found. On Debian, install "
      "${debian_package}. For your own, pass -D${variable}=/path/to/it.")
  endif()
endfunction()

# Defines the target external::NAME, for a library that CMake has no module for.
function(require_library name header library debian_package)
  string(TOUPPER ${name} prefix)
  set(hints ${${prefix}_DIR} $ENV{${prefix}_DIR})
  find_path(${prefix}_INCLUDE_DIR ${header} HINTS ${hints}
    PATH_SUFFIXES include include/${name} ${name})
  refuse_unless("${${prefix}_INCLUDE_DIR}" ${name} ${debian_package} ${prefix}_DIR)
  foreach(path ${deal_ii_libraries})
    if(path MATCHES "^(.*)/lib${library}\\.[^/]*$")
      list(APPEND hints ${CMAKE_MATCH_1})
    endif()
  endforeach()
  find_library(${prefix}_LIBRARY ${library} HINTS ${hints} PATH_SUFFIXES lib lib64)
  refuse_unless("${${prefix}_LIBRARY}" ${name} ${debian_package} ${prefix}_DIR)
  add_library(external::${name} UNKNOWN IMPORTED)
  set_target_properties(external::${name} PROPERTIES
    IMPORTED_LOCATION ${${prefix}_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${${prefix}_INCLUDE_DIR})
endfunction()

require_library(hypre HYPRE_parcsr_ls.h HYPRE libhypre-dev)
require_library(mumps dmumps_c.h dmumps libmumps-dev)
require_library(netcdf netcdf.h netcdf libnetcdf-dev)

# Build scripts give these three in the same way as those above.
foreach(prefix FMT HDF5 ZLIB)
  list(PREPEND CMAKE_PREFIX_PATH ${${prefix}_DIR} $ENV{${prefix}_DIR})
endforeach()
find_package(fmt QUIET)
refuse_unless("${fmt_FOUND}" fmt libfmt-dev FMT_DIR)
find_package(ZLIB QUIET)
refuse_unless("${ZLIB_FOUND}" zlib zlib1g-dev ZLIB_DIR)
# deal.II, if it has HDF5, has the parallel one.
set(HDF5_PREFER_PARALLEL ON)
set(HDF5_NO_FIND_PACKAGE_CONFIG_FILE ON)
find_package(HDF5 QUIET COMPONENTS C)
refuse_unless("${HDF5_FOUND}" hdf5 libhdf5-mpi-dev HDF5_DIR)

# The launcher must belong to the MPI that deal.II was built with.
get_filename_component(mpi_directory "${DEAL_II_MPIEXEC}" DIRECTORY)
find_program(MPIEXEC_EXECUTABLE NAMES mpiexec mpirun HINTS ${mpi_directory})
