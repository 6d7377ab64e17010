find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
oddslog_stage(base fmt::fmt TBB::tbb Threads::Threads)
