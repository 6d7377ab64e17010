oddslog_stage(lineage oddslog_base)
