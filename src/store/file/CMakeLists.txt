oddslog_stage(file oddslog_facts)
