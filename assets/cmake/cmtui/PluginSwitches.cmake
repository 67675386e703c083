# The older WITH_X and WITHOUT_X switches, which are translated into BUILD_PLUGIN_X.
#
# A switch is hidden when it is translated, and removed only at the end: the project may yet
# declare that name itself, and must then find the user's value.

# Makes the switches given for the plugin _key the user's request for its level _name.
function(_cmtui_translate_switches)
  set(_given "")
  set(_on "")
  foreach(_prefix IN ITEMS WITH WITHOUT)
    foreach(_switch IN ITEMS ${_prefix}_${_key} ${_prefix}_${_key}_STORAGE_ENGINE)
      if(DEFINED CACHE{${_switch}})
        _cmtui_take_switch()
      endif()
    endforeach()
  endforeach()
  if(NOT _given)
    return()
  endif()

  set(_given_now FALSE)
  if(DEFINED CACHE{${_name}})
    _cmtui_take_request()
  endif()
  if(_given_now)
    list(JOIN _given " and " _given)
    _cmtui_say(WARNING "${_given}: ignored, as ${_name} = ${_request} is given too.")
    _cmtui_unquote(_level _request)
  elseif("WITHOUT" IN_LIST _on AND (NOT "WITH" IN_LIST _on OR _linkage STREQUAL "DYNAMIC_ONLY"))
    set(_level NO)
  elseif(_on)
    set(_level STATIC)
  else()
    set(_level DYNAMIC)
  endif()
  set(${_name} "${_level}" CACHE STRING "" FORCE)
  unset(_CMTUI_STATE_${_name} CACHE)
endfunction()

# If a user gave _switch and the project does not declare it, adds it to _given and hides it.
# If it is on, adds its _prefix to _on.
function(_cmtui_take_switch)
  get_property(_doc CACHE ${_switch} PROPERTY HELPSTRING)
  if("${_doc}" STREQUAL "Translated into ${_name}")
    # Left by a configure that failed.
    unset(${_switch} CACHE)
    return()
  endif()
  if(NOT "${_doc}" MATCHES "^(No help, variable specified|$)"
     OR DEFINED CACHE{_CMTUI_STATE_${_switch}})
    return()
  endif()
  _cmtui_belongs_to_another(_declared "${_switch}")
  if(_declared)
    # So that cmtui can tell, too.
    set_property(CACHE ${_switch} PROPERTY HELPSTRING "Declared by the project.")
    return()
  endif()
  string(CONCAT _value "$CACHE{${_switch}}")
  if(_value)
    set(_on ${_on} ${_prefix} PARENT_SCOPE)
  endif()
  set(_given ${_given} ${_switch} PARENT_SCOPE)
  set(${_switch} "${_value}" CACHE INTERNAL "Translated into ${_name}")
  set_property(GLOBAL APPEND PROPERTY _CMTUI_SWITCHES ${_switch})
endfunction()

# Removes the translated switches, but for those that the project has declared since.
function(_cmtui_drop_switches)
  get_property(_switches GLOBAL PROPERTY _CMTUI_SWITCHES)
  foreach(_switch IN LISTS _switches)
    get_property(_doc CACHE ${_switch} PROPERTY HELPSTRING)
    get_property(_type CACHE ${_switch} PROPERTY TYPE)
    if("${_doc}" MATCHES "^Translated into ")
      unset(${_switch} CACHE)
      continue()
    elseif("${_type}" STREQUAL "INTERNAL")
      set_property(CACHE ${_switch} PROPERTY TYPE BOOL)
    endif()
    _cmtui_say(WARNING "${_switch} has set the level of a plugin too, "
               "since the project declares it only after that plugin.")
  endforeach()
endfunction()
