# Has CMake go on past the errors at which it would stop, and print what quiet programs complain of.
# It is only ever run inside the fence.
#
# cmake-lint: disable=C0103,C0111,E1120

if(COMMAND __message)
  return()
endif()

# CMake keeps the earlier form of a command under one more underscore, and a project that replaces
# the same command takes that name. Replacing it twice puts the built-in one out of reach.
foreach(_cmtui_name message execute_process find_package find_library find_path find_file
                    find_program)
  function(${_cmtui_name})
  endfunction()
  function(_${_cmtui_name})
  endfunction()
endforeach()

# Any other message may be a program's output, and show what the fence has stopped.
function(message mode)
  set(text "")
  foreach(at RANGE ${ARGC})
    if(at GREATER 0 AND at LESS ARGC)
      string(APPEND text "${ARGV${at}}")
    endif()
  endforeach()
  if(mode STREQUAL "FATAL_ERROR" OR mode STREQUAL "SEND_ERROR")
    __message(SEND_ERROR "${text}")
  else()
    __message(NOTICE "-- ${mode} ${text}")
  endif()
endfunction()

function(execute_process)
  set(_cmtui_code "")
  set(_cmtui_outputs "")
  set(_cmtui_previous "")
  math(EXPR _cmtui_last "${ARGC} - 1")
  foreach(_cmtui_at RANGE ${_cmtui_last})
    set(_cmtui_word "${ARGV${_cmtui_at}}")
    if(NOT _cmtui_word STREQUAL "ERROR_QUIET")
      string(APPEND _cmtui_code " \"\${ARGV${_cmtui_at}}\"")
    endif()
    if(_cmtui_previous MATCHES "^(RESULTS?|OUTPUT|ERROR)_VARIABLE$")
      list(APPEND _cmtui_outputs "${_cmtui_word}")
    endif()
    set(_cmtui_previous "${_cmtui_word}")
  endforeach()
  cmake_language(EVAL CODE "__execute_process(${_cmtui_code} ECHO_ERROR_VARIABLE)")
  foreach(_cmtui_word IN LISTS _cmtui_outputs)
    set(${_cmtui_word} "${${_cmtui_word}}" PARENT_SCOPE)
  endforeach()
endfunction()

# A macro, so that the package's variables land where they would. The words after REQUIRED are
# components.
macro(find_package _cmtui_package)
  set(_cmtui_words "${ARGN}")
  list(TRANSFORM _cmtui_words REPLACE "^REQUIRED$" COMPONENTS)
  __find_package(${_cmtui_package} ${_cmtui_words})
  _cmtui_expect_package(${_cmtui_package} ${ARGN})
endmacro()

# A find module that reports nothing has raised its own errors.
function(_cmtui_expect_package name)
  string(TOUPPER "${name}" upper)
  if(";${ARGN};" MATCHES ";REQUIRED;" AND NOT ${name}_FOUND AND NOT ${upper}_FOUND
     AND (DEFINED ${name}_FOUND OR DEFINED ${upper}_FOUND))
    __message(SEND_ERROR "Could NOT find ${name}")
  endif()
endfunction()

foreach(_cmtui_name find_library find_path find_file find_program)
  cmake_language(EVAL CODE "
    function(${_cmtui_name} _cmtui_result)
      set(_cmtui_words \"\${ARGN}\")
      list(REMOVE_ITEM _cmtui_words REQUIRED)
      __${_cmtui_name}(\${_cmtui_result} \${_cmtui_words})
      if(NOT \"\${\${_cmtui_result}}\" STREQUAL \"\$CACHE{\${_cmtui_result}}\")
        set(\${_cmtui_result} \"\${\${_cmtui_result}}\" PARENT_SCOPE)
      endif()
      if(\";\${ARGN};\" MATCHES \";REQUIRED;\" AND NOT \${_cmtui_result})
        __message(SEND_ERROR \"Could not find \${_cmtui_result} using the following names\")
      endif()
    endfunction()")
endforeach()
