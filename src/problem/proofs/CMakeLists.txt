oddslog_stage(proofs oddslog_lineage)
