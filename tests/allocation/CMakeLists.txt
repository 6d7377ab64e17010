oddslog_tests(allocation oddslog_api)
target_link_options(allocation_test PRIVATE LINKER:--wrap=realloc)  # Buffers grow by it.
