# How every library and program of this project is compiled and linked.

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # ccache needs this leave to cache files that use a precompiled header. The other two spare it
  # reading that header and preprocessing the file, which would take as long as compiling it.
  set(CMAKE_CXX_COMPILER_LAUNCHER
    env CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_INODECACHE=1 CCACHE_DEPEND=1 ${CCACHE})
endif()

# deal.II has just these two flavours, and left to itself takes Debug for any other build type.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if(build_type STREQUAL "DEBUG")
  set(deal_ii_flavour DEBUG)
else()
  set(deal_ii_flavour RELEASE)
endif()

# The build type decides on optimisation and debug information. What deal.II hands on from its own
# build would double the compile time, and -Wmissing-braces objects to every plain std::array.
foreach(variable DEAL_II_CXX_FLAGS DEAL_II_CXX_FLAGS_RELEASE DEAL_II_CXX_FLAGS_DEBUG
    DEAL_II_WARNING_FLAGS)
  separate_arguments(flags UNIX_COMMAND "${${variable}}")
  list(FILTER flags EXCLUDE REGEX
    "^-(g|ggdb|O[02g]|fPIC|funroll-.*loops|fstack-protector.*|ffile-prefix-map=.*|D_FORTIFY_SOURCE=.*)$")
  list(REMOVE_ITEM flags -Wmissing-braces)
  list(JOIN flags " " ${variable})
endforeach()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
if(NOT build_type MATCHES "^(RELEASE|RELWITHDEBINFO|MINSIZEREL|DEBUG)$")
  set(CMAKE_CXX_FLAGS_${build_type} "-O2")
endif()

# deal.II asks for the linker that it was built with, which Debian 13 does not install with it.
if(DEAL_II_LINKER_FLAGS MATCHES "-fuse-ld=[^ ]+")
  set(linker_flag ${CMAKE_MATCH_0})
  include(CheckLinkerFlag)
  check_linker_flag(CXX ${linker_flag} HAVE_DEAL_II_LINKER)
  if(NOT HAVE_DEAL_II_LINKER)
    string(REPLACE ${linker_flag} "" DEAL_II_LINKER_FLAGS "${DEAL_II_LINKER_FLAGS}")
  endif()
endif()

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native HAVE_MARCH_NATIVE)

if(NOT HELICITY_MHD_SIMD_WIDTH MATCHES "^[248]?$")
  message(FATAL_ERROR "HELICITY_MHD_SIMD_WIDTH must be 2, 4, 8 or empty.")
endif()

# Plug-ins get these too. MPI's C++ bindings would be compiled into every file.
set(shared_options -ffp-contract=fast -fno-math-errno -fopenmp-simd
  -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX -DHELICITY_MHD_VERSION=${PROJECT_VERSION})
if(HAVE_MARCH_NATIVE AND NOT HELICITY_MHD_PORTABLE)
  list(APPEND shared_options -march=native)
endif()

function(set_up_target target)
  # This also makes deal.II's headers system headers, whose warnings are not ours.
  deal_ii_setup_target(${target} ${deal_ii_flavour})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include ${moved_headers})
  target_link_libraries(${target} fmt::fmt ZLIB::ZLIB external::hypre)
  target_link_libraries(${target} ${MUMPS_LIBRARY} ${NETCDF_LIBRARY} ${HDF5_C_LIBRARIES})
  target_link_libraries(${target} ${CMAKE_DL_LIBS})
  target_compile_options(${target} PRIVATE ${shared_options})
  # Programs too, or they could not use the library's precompiled header.
  target_compile_options(${target} PRIVATE -fPIC -fno-semantic-interposition)
  if(HELICITY_MHD_UNROLL AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC otherwise collects its garbage many times while it reads deal.II.
    target_compile_options(${target} PRIVATE --param=ggc-min-heapsize=1000000)
  endif()
  if(HELICITY_MHD_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  # deal.II names some 200 libraries, and each one that is kept is loaded at every start.
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    target_link_options(${target} PRIVATE LINKER:--as-needed)
  endif()
endfunction()

# Only the files that call them see the headers of these three.
function(show_headers_to file)
  list(REMOVE_ITEM ARGN ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
  set_source_files_properties(${PROJECT_SOURCE_DIR}/source/${file} PROPERTIES
    INCLUDE_DIRECTORIES "${ARGN}")
endfunction()
show_headers_to(solvers/sparse_lu.cc ${MUMPS_INCLUDE_DIR})
show_headers_to(field_files/netcdf_file.cc ${NETCDF_INCLUDE_DIR})
foreach(part dataset file virtual)
  show_headers_to(field_files/hdf5_${part}.cc ${HDF5_C_INCLUDE_DIRS})
endforeach()

# The files in source/NAME. Further arguments are the layers that it may use. Layers are object
# libraries, because the linker would drop a file that only registers itself from an archive.
function(add_layer name)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/${name}/*.cc)
  add_library(${name} OBJECT ${sources})
  set_up_target(${name})
  set_property(GLOBAL APPEND PROPERTY objects_of_all_layers $<TARGET_OBJECTS:${name}>)
  add_library(with_${name} INTERFACE)
  target_sources(with_${name} INTERFACE $<TARGET_OBJECTS:${name}>)
  list(TRANSFORM ARGN PREPEND with_)
  target_link_libraries(with_${name} INTERFACE ${ARGN})
endfunction()

# A program of the files that match PATTERN, if there are any. Further arguments are libraries: the
# whole one, or with_LAYER for a layer and those below it.
function(add_program name pattern)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${pattern})
  if(sources)
    add_executable(${name} ${sources})
    set_up_target(${name})
    target_link_libraries(${name} ${ARGN})
  endif()
endfunction()

# deal.II's vector header alone takes ten seconds to read, which most files would pay. The first
# target compiles it once, and the others reuse that.
function(share_precompiled_header first)
  target_precompile_headers(${first} PRIVATE
    <deal.II/lac/block_vector_base.h> <deal.II/lac/la_parallel_vector.h>)
  foreach(target ${ARGN})
    if(TARGET ${target})
      target_precompile_headers(${target} REUSE_FROM ${first})
    endif()
  endforeach()
endfunction()

# For the targets that see the kernels. GCC warns that a vector wider than the processor's is passed
# differently, which matters only between programs.
function(set_simd_width)
  foreach(target ${ARGN})
    if(TARGET ${target} AND HELICITY_MHD_SIMD_WIDTH)
      target_compile_options(${target} PRIVATE
        -DHELICITY_MHD_SIMD_WIDTH=${HELICITY_MHD_SIMD_WIDTH} -Wno-psabi)
    endif()
  endforeach()
endfunction()

# For the layers that instantiate the kernels. At -O2, GCC would keep their loops of two to twelve
# turns, and call memcpy for a few registers; -O3 would mend that at twice the compile time.
function(unroll_kernels)
  if(HELICITY_MHD_UNROLL AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    foreach(target ${ARGN})
      if(TARGET ${target})
        target_compile_options(${target} PRIVATE -fpeel-loops -fno-tree-loop-distribute-patterns)
      endif()
    endforeach()
  endif()
endfunction()
