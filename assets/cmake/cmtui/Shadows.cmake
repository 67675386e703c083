# Normal variables that would hide an option.
#
# One that is set before the declaration gives the default. Each scope above the declaration has a
# copy of it, which must go, so that the option has one value everywhere. _CMTUI_SHADOW_<name> is
# the quoted value of those copies.

# Sets _shadow to the quoted normal variable _name, or to nothing. The entry may exist.
function(_cmtui_find_shadow)
  set(_shadow "")
  get_property(_variables DIRECTORY PROPERTY VARIABLES)
  string(FIND ";${_variables};" ";${_name};${_name};" _twice)
  if(_twice GREATER_EQUAL 0)
    # Reading it would resolve the option.
    set(_cmtui_peeking TRUE)
    _cmtui_quote(_shadow "${${_name}}")
  endif()
  set(_shadow "${_shadow}" PARENT_SCOPE)
endfunction()

# Has the copies of the normal variable _name, whose quoted value is <_shadow>, go.
function(_cmtui_remove_shadows _shadow)
  set_property(GLOBAL APPEND PROPERTY _CMTUI_SHADOWED "${_name}")
  set_property(GLOBAL PROPERTY _CMTUI_SHADOW_${_name} "${_shadow}")
  get_property(_unwatched GLOBAL PROPERTY _CMTUI_UNWATCHED_${_name} SET)
  if(NOT _unwatched)
    variable_watch(${_name} _cmtui_on_shadow_access)
    return()
  endif()
  # Without a watch, each directory that is open removes its parent's copy when it ends.
  set(_binary "${CMAKE_CURRENT_BINARY_DIR}")
  while(NOT _binary STREQUAL CMAKE_BINARY_DIR)
    cmake_language(EVAL CODE
      "cmake_language(DEFER DIRECTORY \"\${_binary}\" CALL unset ${_name} PARENT_SCOPE)")
    get_property(_parent DIRECTORY "${_binary}" PROPERTY PARENT_DIRECTORY)
    get_property(_parent DIRECTORY "${_parent}" PROPERTY BINARY_DIR)
    # That name may have led to another, finished reading of the parent's source directory.
    cmake_path(IS_PREFIX _parent "${_binary}" _is_open)
    if(NOT _is_open)
      break()
    endif()
    set(_binary "${_parent}")
  endwhile()
endfunction()

# The watch that removes a copy just before it is read. What the project assigns later stays.
function(_cmtui_on_shadow_access _name _access _text)
  get_property(_shadow GLOBAL PROPERTY _CMTUI_SHADOW_${_name})
  _cmtui_quote(_text "${_text}")
  if(NOT _text STREQUAL "${_shadow}" OR _cmtui_peeking)
    return()
  elseif(_access STREQUAL "READ_ACCESS")
    unset(${_name} PARENT_SCOPE)
  elseif(_access STREQUAL "MODIFIED_ACCESS")
    set_property(GLOBAL PROPERTY _CMTUI_SHADOW_${_name} "")
  endif()
endfunction()

# Warns of a copy that is left at the top, as where a function added the option's directory.
function(_cmtui_report_shadows)
  get_property(_names GLOBAL PROPERTY _CMTUI_SHADOWED)
  list(REMOVE_DUPLICATES _names)
  foreach(_name IN LISTS _names)
    get_property(_shadow GLOBAL PROPERTY _CMTUI_SHADOW_${_name})
    get_property(_value GLOBAL PROPERTY _CMTUI_VALUE_${_name})
    _cmtui_load()
    _cmtui_quote(_seen "${${_name}}")
    if(_seen STREQUAL "${_shadow}" AND NOT _value STREQUAL _default)
      _cmtui_say(WARNING "${_name} is ${_value}, but in the top-level directory a normal variable "
                 "hides it with ${_seen}.\nMake that one a cache entry, or unset it after use.")
    endif()
  endforeach()
endfunction()
