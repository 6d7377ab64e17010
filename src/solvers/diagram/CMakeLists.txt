find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
oddslog_stage(diagram oddslog_solver)
target_include_directories(oddslog_diagram SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
