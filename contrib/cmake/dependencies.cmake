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
foreach(feature MPI P4EST TRILINOS ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND missing_features -DDEAL_II_WITH_${feature}=ON)
  endif()
endforeach()
if(missing_features)
  list(JOIN missing_features " " missing_features)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} lacks features that this program needs. "
    "Rebuild it with ${missing_features}, or use another. ${other_deal_ii}")
endif()

# deal.II accepts no Trilinos without ML, but Sacado is optional there.
if(NOT DEAL_II_TRILINOS_WITH_SACADO)
  message(FATAL_ERROR "The Trilinos of the deal.II in ${DEAL_II_PATH} lacks Sacado. Rebuild it "
    "with -DTrilinos_ENABLE_Sacado=ON and -DTrilinos_ENABLE_ML=ON and then rebuild deal.II, or "
    "use another. ${other_deal_ii}")
endif()

# Defines the target external::NAME. A library that was installed for deal.II or for its PETSc is
# preferred to the system's, since two versions in one program would clash.
function(require_library name header library debian_package)
  string(TOUPPER ${name} prefix)
  set(hints ${${prefix}_DIR} $ENV{${prefix}_DIR})
  foreach(directory ${DEAL_II_INCLUDE_DIRS})
    get_filename_component(parent ${directory} DIRECTORY)
    list(APPEND hints ${parent})
    # Debian keeps one HDF5 for each MPI, in folders like include/hdf5/openmpi.
    if(parent MATCHES "/${name}$")
      list(APPEND hints ${directory})
    endif()
  endforeach()
  find_path(${prefix}_INCLUDE_DIR ${header} HINTS ${hints}
    PATH_SUFFIXES include include/${name} ${name})
  foreach(path ${DEAL_II_LIBRARIES})
    if(path MATCHES "^(.*)/lib${library}\\.[^/]*$")
      list(APPEND hints ${CMAKE_MATCH_1})
    endif()
  endforeach()
  find_library(${prefix}_LIBRARY ${library} HINTS ${hints} PATH_SUFFIXES lib lib64)
  if(NOT ${prefix}_INCLUDE_DIR OR NOT ${prefix}_LIBRARY)
    message(FATAL_ERROR "The library ${name} was not found. On Debian, install "
      "${debian_package}. For your own, pass -D${prefix}_DIR=/path/to/it.")
  endif()
  add_library(external::${name} UNKNOWN IMPORTED)
  set_target_properties(external::${name} PROPERTIES
    IMPORTED_LOCATION ${${prefix}_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${${prefix}_INCLUDE_DIR})
endfunction()

require_library(hypre HYPRE_parcsr_ls.h HYPRE libhypre-dev)
require_library(fmt fmt/core.h fmt libfmt-dev)
require_library(muparser muParser.h muparser libmuparser-dev)
require_library(zlib zlib.h z zlib1g-dev)
require_library(netcdf netcdf.h netcdf libnetcdf-dev)
require_library(hdf5 hdf5.h hdf5 libhdf5-mpi-dev)

# The launcher must belong to the MPI that deal.II was built with.
get_filename_component(mpi_directory "${DEAL_II_MPIEXEC}" DIRECTORY)
find_program(MPIEXEC_EXECUTABLE NAMES mpiexec mpirun HINTS ${mpi_directory})
