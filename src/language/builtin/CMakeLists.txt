oddslog_stage(builtin oddslog_syntax)
