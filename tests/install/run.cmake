# Installs into a scratch prefix, builds consumer/ and the manual's examples against it, and runs
# those and the command.
set(scratch ${CMAKE_CURRENT_BINARY_DIR}/scratch)
file(REMOVE_RECURSE ${scratch})

function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

# Sets `output` to what the program prints.
function(build_and_run source name)
  run(${CMAKE_COMMAND} -S ${source} -B ${scratch}/${name} -G ${GENERATOR}
      -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_PREFIX_PATH=${scratch}/prefix)
  run(${CMAKE_COMMAND} --build ${scratch}/${name})
  execute_process(COMMAND ${scratch}/${name}/${name} WORKING_DIRECTORY ${scratch}
                  OUTPUT_VARIABLE printed ECHO_OUTPUT_VARIABLE COMMAND_ERROR_IS_FATAL ANY)
  set(output "${printed}" PARENT_SCOPE)
endfunction()

function(copy_from_manual language file)
  file(READ ${CMAKE_CURRENT_LIST_DIR}/../../docs/cpp.md page)
  string(REGEX MATCH "```${language}\n([^`]*)```" block "${page}")
  file(WRITE ${scratch}/manual/${file} "${CMAKE_MATCH_1}")
endfunction()

run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${scratch}/prefix)
build_and_run(${CMAKE_CURRENT_LIST_DIR}/consumer consumer)
copy_from_manual(cmake CMakeLists.txt)
copy_from_manual(cpp main.cpp)
build_and_run(${scratch}/manual weather)

set(examples ${scratch}/prefix/share/doc/oddslog/examples)
run(${scratch}/prefix/bin/oddslog ${examples}/alarm.pl)
build_and_run(${examples}/embed embed)
file(READ ${examples}/README.md page)
string(FIND "${page}" "```text\n${output}```" place)
if(place EQUAL -1)
  message(FATAL_ERROR "examples/README.md shows another output")
endif()
