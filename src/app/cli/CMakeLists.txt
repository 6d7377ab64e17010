find_package(CLI11 REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(oddslog_command ${sources})
target_link_libraries(oddslog_command PRIVATE oddslog_api CLI11::CLI11)
set_target_properties(oddslog_command PROPERTIES OUTPUT_NAME oddslog
                                                 RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(ODDSLOG_SANITIZE)
  target_compile_options(oddslog_command PRIVATE -O0)  # CLI11 is slow to optimise.
endif()
