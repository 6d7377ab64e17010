# The installed form: the command, the public headers, and one shared library that hides the stages
# and their dependencies. Also the .deb of these.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

add_library(oddslog_library SHARED $<TARGET_OBJECTS:oddslog_api> $<TARGET_OBJECTS:oddslog_output>)
add_library(oddslog::oddslog ALIAS oddslog_library)
target_link_libraries(oddslog_library PRIVATE oddslog_api)
target_compile_features(oddslog_library INTERFACE cxx_std_20)
target_include_directories(oddslog_library INTERFACE
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
# It is never unloaded, since the watchdog's thread outlives the last call by a moment.
target_link_options(oddslog_library PRIVATE LINKER:--version-script=${exports} LINKER:-z,nodelete)
set_target_properties(oddslog_library PROPERTIES OUTPUT_NAME oddslog EXPORT_NAME oddslog
                      LINK_DEPENDS ${exports} VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/oddslog)
write_basic_package_version_file(oddslogConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(TARGETS oddslog_command)
install(TARGETS oddslog_library EXPORT oddslog)
install(EXPORT oddslog NAMESPACE oddslog:: FILE oddslogConfig.cmake DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/oddslogConfigVersion.cmake DESTINATION ${package_dir})
install(DIRECTORY include/oddslog TYPE INCLUDE PATTERN internal.h EXCLUDE)
install(FILES LICENSE TYPE DOC)
install(DIRECTORY examples TYPE DOC PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The oddslog maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Exact probabilities, or guaranteed intervals, for ProbLog programs.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
