oddslog_stage(api oddslog_output oddslog_circuit oddslog_explain)
target_compile_definitions(oddslog_api PRIVATE ODDSLOG_VERSION="${PROJECT_VERSION}")
