find_package(hwy REQUIRED)
oddslog_stage(sample oddslog_solver)
# Only Highway's headers are used. They include the kernel again for each instruction set.
target_include_directories(oddslog_sample SYSTEM
                           PRIVATE $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>)
set_source_files_properties(kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
