# An option's cache entry, and the request behind it.
#
# The entry shows the value that the project uses. The internal entry _CMTUI_STATE_<name> holds
# `<origin>;<request>;<shown>`: who chose the value, what they chose, and what the module left in
# the entry. An entry that differs from <shown>, has no state, or has the help that -D gives, was
# set since the last run, and is the user's new request.
#
# The functions here take the option from their caller's variables: _name, _type (BOOL, ENUM,
# STRING, PATH or FILEPATH), _choices and _help. All values are quoted.

# Declares the option, which also has _default, _advanced, _group and _validate. <_kind> and
# <_members> are for its record.
function(_cmtui_declare _kind _members)
  set(_origin new)
  if(DEFINED CACHE{${_name}})
    _cmtui_take_request()
  endif()
  set(_shadow "")
  if(DEFINED ${_name})
    _cmtui_quote(_default "${${_name}}")
    set(_shadow "${_default}")
    string(APPEND _members ",\"set_before\":${_default}")
    unset(${_name})
  elseif(DEFINED ENV{${_name}} AND _origin STREQUAL "new")
    _cmtui_take_environment()
  endif()
  _cmtui_record_call(${_kind} "${_members}")

  set(_problem "")
  if(NOT _default IN_LIST _choices)
    _cmtui_normalise(_default)
  endif()
  if(_origin MATCHES "new|default")
    set(_origin default)
    set(_request "${_default}")
  elseif(NOT _request IN_LIST _choices)
    _cmtui_normalise(_request)
  endif()
  if(_problem)
    _cmtui_refuse_value()
  endif()
  _cmtui_store("${_request}")

  set_property(GLOBAL APPEND PROPERTY _CMTUI_OPTIONS "${_name}")
  set_property(GLOBAL PROPERTY _CMTUI_OPTION_${_name} ${_type} ${_origin} ${_request} ${_default}
                               ${_advanced} ${_group} ${_help} ${_validate} ${_choices})
  _cmtui_watch()
  if(_shadow)
    _cmtui_remove_shadows("${_shadow}")
  endif()
endfunction()

# Sets the variables that describe the declared option _name.
macro(_cmtui_load)
  get_property(_choices GLOBAL PROPERTY _CMTUI_OPTION_${_name})
  list(POP_FRONT _choices _type _origin _request _default _advanced _group _help _validate)
endmacro()

# Sets _origin and _request from the cache entry, and removes that so that it hides nothing.
# Sets _given_now if the request is new since the last run.
function(_cmtui_take_request)
  _cmtui_quote(_now "$CACHE{${_name}}")
  get_property(_doc CACHE ${_name} PROPERTY HELPSTRING)
  unset(${_name} CACHE)
  set(_state "$CACHE{_CMTUI_STATE_${_name}}")
  list(POP_FRONT _state _origin _request _shown)
  if(NOT _now STREQUAL "${_shown}" OR _doc MATCHES "^No help, variable specified")
    set(_origin user)
    set(_request "${_now}")
    set(_given_now TRUE PARENT_SCOPE)
  endif()
  set(_origin ${_origin} PARENT_SCOPE)
  set(_request "${_request}" PARENT_SCOPE)
endfunction()

# In a fresh build tree, makes the environment variable the request.
function(_cmtui_take_environment)
  set(_disabled "$ENV{CMTUI_DISABLE_ENVIRONMENT_OPTIONS}")
  if(NOT _disabled AND NOT DEFINED CACHE{_CMTUI_CONFIGURED})
    _cmtui_quote(_request "$ENV{${_name}}")
    set(_request "${_request}" PARENT_SCOPE)
    set(_origin environment PARENT_SCOPE)
  endif()
endfunction()

# Gives the variable <_var> the form of the option's type. If there is none, sets _problem.
function(_cmtui_normalise _var)
  set(_given "${${_var}}")
  if(_type STREQUAL "BOOL")
    string(TOUPPER "${_given}" _upper)
    if(_upper MATCHES "^\"(1|ON|YES|TRUE|Y)\"$")
      set(${_var} "\"ON\"" PARENT_SCOPE)
    elseif(_upper MATCHES "^\"(0|OFF|NO|FALSE|N|IGNORE)?\"$" OR _given MATCHES "[\"-]NOTFOUND\"$")
      set(${_var} "\"OFF\"" PARENT_SCOPE)
    else()
      set(_problem "${_name} is a BOOL, and ${_given} is neither ON nor OFF." PARENT_SCOPE)
    endif()
  elseif(_type MATCHES "PATH")
    _cmtui_unquote(_path _given)
    # What a dependency writes starts from its own root, and what the user gives from the top.
    get_property(_root GLOBAL PROPERTY _CMTUI_ROOT_${_name})
    if(NOT _root OR _var STREQUAL "_request")
      set(_root "${CMAKE_SOURCE_DIR}")
    endif()
    cmake_path(ABSOLUTE_PATH _path BASE_DIRECTORY "${_root}" NORMALIZE)
    string(REGEX REPLACE "([^:/])/$" "\\1" _path "${_path}")
    cmake_path(NATIVE_PATH _path _path)
    _cmtui_quote(_path "${_path}")
    set(${_var} "${_path}" PARENT_SCOPE)
  elseif(_type STREQUAL "ENUM" AND NOT _given IN_LIST _choices)
    list(JOIN _choices ", " _listed)
    set(_problem "${_name} is ${_given}, which is not one of ${_listed}." PARENT_SCOPE)
  endif()
endfunction()

# Fails with _problem. A user's value stays in the cache, where it can be seen and corrected.
function(_cmtui_refuse_value)
  if(_origin STREQUAL "user")
    _cmtui_store("${_request}")
  elseif(_origin STREQUAL "environment")
    string(APPEND _problem " The environment variable ${_name} gave the value.")
  endif()
  _cmtui_say(FATAL_ERROR "${_problem}")
endfunction()

# Writes the cache entry with <_value>, and its state with _origin and _request.
function(_cmtui_store _value)
  string(REPLACE "\"" "" _doc "${_help}")
  if(_doc MATCHES "\\\\")
    string(REPLACE "\\n" "\\u005cn" _doc "${_doc}")
    string(REPLACE "\\r" "" _doc "${_doc}")
    _cmtui_unquote(_doc _doc)
  endif()
  if(_type STREQUAL "BOOL" AND _value MATCHES "^\"(ON|OFF)\"")
    set(${_name} ${CMAKE_MATCH_1} CACHE BOOL "${_doc}" FORCE)
  else()
    _cmtui_store_text()
  endif()
  if(_advanced)
    mark_as_advanced(FORCE ${_name})
  endif()
  set(_CMTUI_STATE_${_name} "${_origin};${_request};${_value}" CACHE INTERNAL "")
endfunction()

# Writes any _value to the entry, with _doc. Sets _value to what the next run will find there.
function(_cmtui_store_text)
  _cmtui_unquote(_text _value)
  # As a STRING at first, since set() rewrites the slashes of a path.
  set(${_name} "${_text}" CACHE STRING "${_doc}" FORCE)
  if(_type STREQUAL "ENUM")
    string(REPLACE "\\u003b" "\\u005c\\u003b" _listed "${_choices}")
    _cmtui_unquote(_listed _listed)
    set_property(CACHE ${_name} PROPERTY STRINGS "${_listed}")
  else()
    set_property(CACHE ${_name} PROPERTY TYPE ${_type})
  endif()
  # The cache file cuts a value at a newline, and drops single quotes around it.
  if(_value MATCHES "^\"'|\\\\n")
    string(REGEX REPLACE "\\\\n.*" "\"" _value "${_value}")
    string(REGEX REPLACE "^\"'(.*)'\"$" "\"\\1\"" _value "${_value}")
    set(_value "${_value}" PARENT_SCOPE)
  endif()
endfunction()

# Removes the entries of the options that this run has not declared, unless they hold a request.
function(_cmtui_drop_undeclared)
  get_property(_entries DIRECTORY PROPERTY CACHE_VARIABLES)
  string(REGEX MATCHALL ";_CMTUI_STATE_[A-Za-z0-9_.+-]+" _states ";${_entries}")
  string(REPLACE ";_CMTUI_STATE_" "" _names "${_states}")
  foreach(_name IN LISTS _names)
    get_property(_declared GLOBAL PROPERTY _CMTUI_OPTION_${_name} SET)
    if(NOT _declared)
      _cmtui_drop_option()
    endif()
  endforeach()
endfunction()

# The rest of _cmtui_drop_undeclared, for _name.
function(_cmtui_drop_option)
  set(_state "$CACHE{_CMTUI_STATE_${_name}}")
  list(POP_FRONT _state _origin _request _shown)
  _cmtui_quote(_now "$CACHE{${_name}}")
  get_property(_doc CACHE ${_name} PROPERTY HELPSTRING)
  if(NOT DEFINED CACHE{${_name}} OR NOT _now STREQUAL "${_shown}"
     OR "${_doc}" MATCHES "^No help, variable specified")
    unset(_CMTUI_STATE_${_name} CACHE)
  elseif(_origin STREQUAL "default")
    unset(_CMTUI_STATE_${_name} CACHE)
    # It may have become a plain option, which has found its entry in place.
    _cmtui_open_listfiles(_files)
    _cmtui_listfiles_match(_is_plain "${_name}" "\n(option|OPTION)[ \t]*[(]@[ \t\n]" ${_files})
    if(NOT _is_plain)
      unset(${_name} CACHE)
    endif()
  elseif(NOT _request STREQUAL _shown)
    # Nothing constrains it any more.
    _cmtui_unquote(_text _request)
    set_property(CACHE ${_name} PROPERTY VALUE "${_text}")
    set(_CMTUI_STATE_${_name} "${_origin};${_request};${_request}" CACHE INTERNAL "")
  endif()
endfunction()
