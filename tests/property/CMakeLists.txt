oddslog_tests(property oddslog_api)
# A run is stopped at its n-th call of realloc or of operator new.
target_link_options(property_test PRIVATE LINKER:--wrap=realloc,--wrap=_Znwm)
