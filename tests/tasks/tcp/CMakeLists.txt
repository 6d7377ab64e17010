oddslog_tests(tcp oddslog_tcp)
