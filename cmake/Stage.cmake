# oddslog_stage(NAME LIBRARY...) makes the sources of this folder the library oddslog_NAME.
function(oddslog_stage name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(oddslog_${name} STATIC ${sources})
  target_include_directories(oddslog_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src
                                                    ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(oddslog_${name} PUBLIC ${ARGN})
endfunction()

# oddslog_tests(NAME LIBRARY...) makes the sources of this folder the test program NAME_test.
function(oddslog_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_test ${sources})
  target_include_directories(${name}_test PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(${name}_test PRIVATE ODDSLOG_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  if(NOT ODDSLOG_SANITIZE)
    target_compile_options(${name}_test PRIVATE -O1)
  endif()
  target_link_libraries(${name}_test PRIVATE ${ARGN} GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name}_test --gtest_brief=1)
endfunction()
