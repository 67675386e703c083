# Giving options their final values: each when it is first read, after all that may constrain it.
#
# A resolved option has the properties _CMTUI_VALUE_<name> and _CMTUI_REASON_<name>.
#
# CMake hands a watched variable's value to the callback as code, where `\` or `${` is a syntax
# error, and a watch cannot be taken back. An option that may have such a value is therefore not
# watched. It is *due*, and resolved, as soon as an option that may constrain it is declared too.

# Arranges for the option _name, which has just been declared with _request, to be resolved.
function(_cmtui_watch)
  get_property(_needs GLOBAL PROPERTY _CMTUI_NEEDS_${_name})
  if("${_request}${_needs}" MATCHES "\\\\u005c|\\$[A-Za-z0-9_]*{")
    set_property(GLOBAL PROPERTY _CMTUI_UNWATCHED_${_name} TRUE)
    if(_needs)
      _cmtui_resolve("${_name}")
    endif()
  else()
    variable_watch(${_name} _cmtui_on_access)
  endif()
  get_property(_due GLOBAL PROPERTY _CMTUI_DUE)
  if(_due)
    set_property(GLOBAL PROPERTY _CMTUI_DUE "")
    string(REPLACE "\"" "" _due "${_due}")
    _cmtui_resolve(${_due})
  endif()
endfunction()

# Warns if the option _name is watched and gets a _value that the callback cannot be given.
function(_cmtui_warn_if_unreadable)
  get_property(_unwatched GLOBAL PROPERTY _CMTUI_UNWATCHED_${_name} SET)
  if(NOT _unwatched AND _value MATCHES "\\\\u005c|\\$[A-Za-z0-9_]*{")
    _cmtui_say(AUTHOR_WARNING "CMake may fail to read ${_name} again, as it is watched and is now "
               "${_value}.\nDeclare ${_binding} before ${_name}.")
  endif()
endfunction()

# The callback of variable_watch.
function(_cmtui_on_access _name _access)
  get_property(_resolved GLOBAL PROPERTY _CMTUI_VALUE_${_name} SET)
  if(NOT _resolved AND _access STREQUAL "READ_ACCESS")
    _cmtui_resolve("${_name}")
  endif()
endfunction()

# Resolves the options ARGN.
function(_cmtui_resolve)
  _cmtui_walk(VALUE ${ARGN})
  # Only now, since this code may read options and so start another walk.
  get_property(_unchecked GLOBAL PROPERTY _CMTUI_UNCHECKED)
  set_property(GLOBAL PROPERTY _CMTUI_UNCHECKED "")
  foreach(_name IN LISTS _unchecked)
    _cmtui_validate()
  endforeach()
endfunction()

# Gives each of ARGN the property _CMTUI_<_mark>_<name>, after all options that may constrain it.
# For VALUE, that resolves it. The stack is explicit, as a chain may be longer than CMake recurses.
function(_cmtui_walk _mark)
  foreach(_stack_1 IN LISTS ARGN)
    set(_top 1)
    while(_top)
      string(CONCAT _name "${_stack_${_top}}")
      get_property(_done GLOBAL PROPERTY _CMTUI_${_mark}_${_name} SET)
      get_property(_needs GLOBAL PROPERTY _CMTUI_NEEDS_${_name})
      if(_needs AND NOT _done AND NOT _entered_${_name})
        _cmtui_push_constrainers()
      endif()
      if(_name STREQUAL _stack_${_top})
        if(NOT _done)
          _cmtui_visit()
        endif()
        math(EXPR _top "${_top} - 1")
      endif()
    endwhile()
  endforeach()
endfunction()

# Part of _cmtui_walk: stacks the options in _needs that are still to do.
macro(_cmtui_push_constrainers)
  set(_entered_${_name} TRUE)
  string(REGEX REPLACE "\"[^;]*" "" _constrainers "${_needs}")
  foreach(_other IN LISTS _constrainers)
    get_property(_marked GLOBAL PROPERTY _CMTUI_${_mark}_${_other} SET)
    if(NOT _marked)
      if(_entered_${_other})
        _cmtui_refuse_cycle()
      endif()
      math(EXPR _top "${_top} + 1")
      string(CONCAT _stack_${_top} "${_other}")
      string(CONCAT _constrains_${_other} "${_name}")
    endif()
  endforeach()
endmacro()

# Part of _cmtui_walk: fails, as _other may constrain _name, and is waiting for it too.
function(_cmtui_refuse_cycle)
  set(_cycle "${_other} -> ${_name}")
  while(NOT _name STREQUAL _other)
    string(CONCAT _name "${_constrains_${_name}}")
    string(APPEND _cycle " -> ${_name}")
  endwhile()
  _cmtui_say(FATAL_ERROR "Requirements are circular: ${_cycle}")
endfunction()

# Part of _cmtui_walk: marks _name, whose _needs all come from options that are marked.
function(_cmtui_visit)
  if(NOT _mark STREQUAL "VALUE")
    set_property(GLOBAL PROPERTY _CMTUI_${_mark}_${_name} TRUE)
    return()
  endif()
  _cmtui_load()
  set(_value "${_request}")
  string(REPLACE "user" "user configured" _reason "${_origin}")
  if(_needs)
    _cmtui_apply_needs()
  endif()
  set_property(GLOBAL PROPERTY _CMTUI_VALUE_${_name} "${_value}")
  set_property(GLOBAL PROPERTY _CMTUI_REASON_${_name} "${_reason}")
  if(NOT _validate STREQUAL "\"\"")
    set_property(GLOBAL APPEND PROPERTY _CMTUI_UNCHECKED "${_name}")
  endif()
endfunction()

# Runs the VALIDATE code of the option _name. A check that never reports its end has failed.
function(_cmtui_validate)
  _cmtui_load()
  get_property(_value GLOBAL PROPERTY _CMTUI_VALUE_${_name})
  _cmtui_record("\"record\":\"validating\",\"option\":\"${_name}\",\"value\":${_value}")
  _cmtui_unquote(_code _validate)
  string(REGEX REPLACE "(^|[^A-Za-z0-9_])(message|MESSAGE)[ \t]*\\([ \t\r\n]*(FATAL|SEND)_ERROR"
                       "\\1_cmtui_refuse_validation(\\3_ERROR" _code "${_code}")
  set(_cmtui_validated "${_name}")
  _cmtui_evaluate("${_code}")
  _cmtui_record("\"record\":\"validated\",\"option\":\"${_name}\"")
endfunction()

# Runs <_cmtui_code> in a scope of its own.
function(_cmtui_evaluate _cmtui_code)
  cmake_language(EVAL CODE "${_cmtui_code}")
endfunction()

# Stands in for message(<_mode> ...) in VALIDATE code, so that cmtui can show the text.
function(_cmtui_refuse_validation _mode)
  _cmtui_quote_arguments()
  list(POP_FRONT _args)
  string(REGEX REPLACE "[\";]" "" _text "${_args}")
  set(_subject "\"option\":\"${_cmtui_validated}\"")
  _cmtui_record("\"record\":\"invalid\",${_subject},\"message\":\"${_text}\"")
  _cmtui_record_resolved()
  set_property(GLOBAL PROPERTY _CMTUI_INVALID TRUE)
  _cmtui_unquote(_text _text)
  message(${_mode} "${_text}")
endfunction()
