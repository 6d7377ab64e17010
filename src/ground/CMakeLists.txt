oddslog_stage(ground oddslog_rewrite)
