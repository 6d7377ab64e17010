# A wheel bundles only the libraries that are linked.
set(link_raptor OFF)
if(SKBUILD)
  set(link_raptor ON)
endif()
option(ODDSLOG_LINK_RAPTOR "Link Raptor, rather than load it on first use" ${link_raptor})

find_package(ZLIB REQUIRED)
find_package(SQLite3 3.37 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ZSTD REQUIRED libzstd)
pkg_check_modules(UTF8PROC REQUIRED libutf8proc)
pkg_check_modules(SERD REQUIRED serd-0)
pkg_check_modules(RAPTOR REQUIRED raptor2 libxml-2.0)

oddslog_stage(load oddslog_program oddslog_file ZLIB::ZLIB SQLite::SQLite3 ${ZSTD_LINK_LIBRARIES}
              ${UTF8PROC_LINK_LIBRARIES} ${SERD_LINK_LIBRARIES} ${CMAKE_DL_LIBS})
target_include_directories(oddslog_load SYSTEM PRIVATE ${ZSTD_INCLUDE_DIRS} ${SERD_INCLUDE_DIRS}
                                                       ${RAPTOR_INCLUDE_DIRS})
if(ODDSLOG_LINK_RAPTOR)
  target_compile_definitions(oddslog_load PRIVATE ODDSLOG_LINK_RAPTOR)
  target_link_libraries(oddslog_load PUBLIC ${RAPTOR_LINK_LIBRARIES})
endif()
