oddslog_stage(lineage oddslog_ground)
