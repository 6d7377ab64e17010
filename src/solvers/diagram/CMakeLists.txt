oddslog_stage(diagram oddslog_solver)
