# option() with both signatures. Only cmtui_override_option() includes this file.

cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

# option(<name> <help> [<initial value>]) is CMake's own. Any other call is cmtui_option's.
function(option)
  set(_types "^(BOOL|PATH|FILEPATH|STRING|ENUM)$")
  set(_keywords "^(DEFAULT|MARK_AS_ADVANCED|REQUIRES|VALIDATE|ADD_COMPILE_DEFINITIONS)$")
  set(_classic FALSE)
  if(ARGC EQUAL 0)
    message(FATAL_ERROR "option called with incorrect number of arguments")
  elseif(ARGC EQUAL 3 AND ARGV1 STREQUAL "BOOL" AND ARGV2 MATCHES "^(ON|OFF|TRUE|FALSE)$")
    # A common slip, in which CMake takes the type for the help.
    set(_classic TRUE)
  elseif(ARGC MATCHES "^[23]$" AND NOT ARGV1 MATCHES "${_types}|${_keywords}"
         AND (ARGC EQUAL 2 OR NOT ARGV2 MATCHES "${_keywords}"))
    set(_classic TRUE)
  endif()
  if(NOT _classic)
    set(_shadowed TRUE)
    _cmtui_quote_arguments()
    _cmtui_option()
  else()
    set(_initial OFF)
    if(ARGC EQUAL 3)
      string(CONCAT _initial "${ARGV2}")
    endif()
    cmake_policy(GET CMP0077 _callers_policy PARENT_SCOPE)
    _cmtui_classic_option("${ARGV0}" "${ARGV1}" "${_initial}" "${_callers_policy}")
  endif()
  if(_shadowed)
    unset("${ARGV0}" PARENT_SCOPE)
  endif()
endfunction()

# CMake's option() under the caller's <_policy> CMP0077, which decides whether a normal variable of
# that name stays. Sets _shadowed if it must go.
function(_cmtui_classic_option _name _help _initial _policy)
  set(_shadowed FALSE PARENT_SCOPE)
  if(NOT _policy STREQUAL "NEW")
    # This leaves the policy unset or OLD, without the warning that setting it to OLD gives.
    set(CMAKE_POLICY_DEFAULT_CMP0077 "${_policy}")
    cmake_policy(VERSION 3.12)
    get_property(_type CACHE "${_name}" PROPERTY TYPE)
    if("${_type}" MATCHES "^(UNINITIALIZED)?$")
      set(_shadowed TRUE PARENT_SCOPE)
    endif()
  endif()
  _option("${_name}" "${_help}" "${_initial}")
endfunction()

cmake_policy(POP)
