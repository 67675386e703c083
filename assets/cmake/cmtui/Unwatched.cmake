# Options of free text, which cannot be resolved by a watch.
#
# CMake hands a watched variable's value to the callback as code, where `\` or `${` is a syntax
# error, and a watch cannot be taken back. So the entry of an option that may come to hold such text
# is not watched. It shows a *guess*: the value that it would resolve to now, which is what a read
# would get. _CMTUI_FEEDS_<name> lists the unwatched options whose guess depends on <name>, and
# _CMTUI_DUE those whose guess is out of date.

# Sets _safe to whether the option _name, which is no BOOL, can be watched.
function(_cmtui_can_watch)
  get_property(_needs GLOBAL PROPERTY _CMTUI_NEEDS_${_name})
  set(_safe FALSE)
  if("${_request}${_default}${_needs}${_choices}" MATCHES "\\\\u005c|\\$[A-Za-z0-9_]*{")
    set(_safe FALSE)
  elseif(_type STREQUAL "ENUM")
    set(_safe TRUE)
  elseif(NOT _validate STREQUAL "\"\"")
    # The code should run before the project uses the value, which takes a watch.
    _cmtui_open_listfiles(_files)
    string(CONCAT _assigned "(set|SET|PEND)[ \t(]+@[ \t\n]|NATIVE_PATH[^)]*[ \t\n]@"
                  "|[ \t\n]@[ \t\n]+[^ \t\n)]*\\\\")
    _cmtui_listfiles_match(_risky "${_name}" "${_assigned}" ${_files})
    string(COMPARE EQUAL ${_risky} FALSE _safe)
  endif()
  set(_safe ${_safe} PARENT_SCOPE)
endfunction()

# Keeps the option _name, which has just been declared, at its guess.
function(_cmtui_leave_unwatched)
  set_property(GLOBAL PROPERTY _CMTUI_UNWATCHED_${_name} "${CMAKE_CURRENT_LIST_FILE}")
  set_property(GLOBAL APPEND PROPERTY _CMTUI_UNWATCHED "${_name}")
  set_property(GLOBAL APPEND PROPERTY _CMTUI_FEEDS_${_name} "\"${_name}\"")
  get_property(_constrained GLOBAL PROPERTY _CMTUI_NEEDS_${_name} SET)
  if(_constrained)
    set_property(GLOBAL APPEND PROPERTY _CMTUI_DUE "\"${_name}\"")
  endif()
endfunction()

# The declaration of <_current> is about to bear on the guesses of the quoted options ARGN.
# Those that the project has read are resolved first, as a watch would have done.
function(_cmtui_disturb_guesses _current)
  string(REPLACE "\"" "" _fed "${ARGN}")
  foreach(_option IN LISTS _fed)
    get_property(_resolved GLOBAL PROPERTY _CMTUI_VALUE_${_option} SET)
    get_property(_home GLOBAL PROPERTY _CMTUI_UNWATCHED_${_option})
    if(NOT _resolved)
      _cmtui_was_read(_read "${_option}" "${_home}" "${_current}")
      if(_read)
        _cmtui_resolve("${_option}")
      else()
        set_property(GLOBAL APPEND PROPERTY _CMTUI_DUE "\"${_option}\"")
      endif()
    endif()
  endforeach()
endfunction()

# Brings the entries of the options that are due up to date.
function(_cmtui_renew_guesses)
  get_property(_due GLOBAL PROPERTY _CMTUI_DUE)
  set_property(GLOBAL PROPERTY _CMTUI_DUE "")
  string(REPLACE "\"" "" _due "${_due}")
  list(REMOVE_DUPLICATES _due)
  foreach(_guessed IN LISTS _due)
    get_property(_round GLOBAL PROPERTY _CMTUI_GUESSES)
    math(EXPR _round "0${_round} + 1")
    set_property(GLOBAL PROPERTY _CMTUI_GUESSES ${_round})
    _cmtui_walk(GUESS${_round} "${_guessed}")
  endforeach()
endfunction()

# Part of _cmtui_walk: guesses _name, for the sake of _guessed. A later declaration may still end
# a conflict, so nothing is reported.
function(_cmtui_guess)
  get_property(_value GLOBAL PROPERTY _CMTUI_VALUE_${_name})
  if(NOT _value)
    set(_cmtui_guessing TRUE)
    _cmtui_load()
    set(_value "${_request}")
    _cmtui_apply_needs()
    get_property(_fed GLOBAL PROPERTY _CMTUI_FEEDS_${_name})
    if(NOT "\"${_guessed}\"" IN_LIST _fed)
      set_property(GLOBAL APPEND PROPERTY _CMTUI_FEEDS_${_name} "\"${_guessed}\"")
    endif()
    if(_name STREQUAL _guessed)
      _cmtui_store("${_value}")
    endif()
  endif()
  set_property(GLOBAL PROPERTY _CMTUI_${_mark}_${_name} "${_value}")
endfunction()

# Warns of each option that has changed after a read which may have run.
function(_cmtui_report_late_changes)
  get_property(_pairs GLOBAL PROPERTY _CMTUI_PERHAPS_READ)
  while(_pairs)
    list(POP_FRONT _pairs _name _seen)
    get_property(_value GLOBAL PROPERTY _CMTUI_VALUE_${_name})
    if(NOT _value STREQUAL _seen AND NOT _told_${_name})
      set(_told_${_name} TRUE)
      _cmtui_say(WARNING "${_name} is ${_value}, but the project may have used it while it was "
                 "${_seen}. Declare the options that require it before it is read.")
    endif()
  endwhile()
endfunction()
