find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
oddslog_stage(term oddslog_base)
target_include_directories(oddslog_term SYSTEM PUBLIC ${XXHASH_INCLUDE_DIR})
