# A plug-in that is built outside the project. Copy this folder, put your own files into it, and:
#
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=WHERE_HELICITY_MHD_IS_INSTALLED
#   cmake --build build
#   helicity_mhd run.prm --plugin build/libmy_plugin.so
cmake_minimum_required(VERSION 3.18)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(my_plugin LANGUAGES C CXX)

find_package(helicity_mhd REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(my_plugin MODULE ${sources})
target_link_libraries(my_plugin helicity_mhd::helicity_mhd)
