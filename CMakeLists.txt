cmake_minimum_required(VERSION 3.22)
project(oddslog VERSION 0.1.0 DESCRIPTION "A probabilistic Datalog engine" LANGUAGES CXX)

option(ODDSLOG_TESTS "Build the tests" ON)
option(ODDSLOG_PYTHON "Build the Python package; needs nanobind" OFF)
option(ODDSLOG_WERROR "Treat warnings as errors" OFF)
option(ODDSLOG_SANITIZE "Build with ASan and UBSan" OFF)
option(ODDSLOG_FUZZ "Build the fuzz targets; needs Clang and ODDSLOG_SANITIZE" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Compiler.cmake)
include(cmake/Stage.cmake)

# The pipeline, a phase on each line. A stage includes only stages listed before it.
set(ODDSLOG_STAGES
    base
    store/term store/facts store/file
    language/syntax language/builtin language/program
    load
    problem/lineage problem/simplify problem/proofs
    grounding/rewrite grounding/bottom_up grounding/record grounding/top_down
    solvers/arithmetic solvers/solver solvers/diagram solvers/junction solvers/sample
    solvers/frontier solvers/search solvers/bounds solvers/portfolio
    tasks/circuit tasks/worlds tasks/optimise tasks/learn tasks/explain tasks/tcp
    app/engine app/output app/api app/cli)
foreach(stage IN LISTS ODDSLOG_STAGES)
  add_subdirectory(src/${stage})
endforeach()

if(ODDSLOG_FUZZ)
  foreach(stage IN ITEMS term facts file syntax builtin program load rewrite bottom_up record top_down)
    target_compile_options(oddslog_${stage} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  add_subdirectory(fuzz)
endif()

if(ODDSLOG_PYTHON)
  add_subdirectory(python)
endif()

if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()

if(ODDSLOG_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
