find_package(GTest REQUIRED)

function(add_test_program name)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${name}/*.cc)
  if(sources)
    add_executable(${name}_tests ${sources})
    set_up_target(${name}_tests ${ARGN})
    target_compile_definitions(${name}_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  endif()
endfunction()

add_test_program(input parameters GTest::gtest_main)
add_test_program(io io GTest::gtest)
add_test_program(unit simulation GTest::gtest)
