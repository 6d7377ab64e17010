find_package(hwy REQUIRED)
oddslog_stage(sample oddslog_simplify hwy::hwy)
# Highway includes this file again for each instruction set.
set_source_files_properties(kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
