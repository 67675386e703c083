# Serving projects that carry release 1 of the module, which has no notion of projects.
#
# A later release defines its commands over those of an earlier one and goes on with the same
# properties, so a property keeps its meaning from release to release.

# Release 1 was loaded first. All that it has collected becomes one project.
function(_cmtui_adopt_first_release)
  _cmtui_find_first_includer()
  _cmtui_add_project()
  get_property(_keys GLOBAL PROPERTY _CMTUI_PLUGINS)
  foreach(_key IN LISTS _keys)
    get_property(_plugin GLOBAL PROPERTY _CMTUI_PLUGIN_${_key}_NAME)
    get_property(_directory GLOBAL PROPERTY _CMTUI_PLUGIN_${_key}_DIRECTORY)
    set_property(GLOBAL PROPERTY _CMTUI_PLUGIN_${_key}_PROJECT "${_project}")
    set_property(GLOBAL APPEND PROPERTY "_CMTUI_PLUGINS_IN_${_project}${_directory}" "${_key}")
    if(TARGET plugin_${_plugin})
      set_property(GLOBAL PROPERTY _CMTUI_PLUGIN_${_key}_TARGET plugin_${_plugin})
    endif()
    set_property(GLOBAL PROPERTY _CMTUI_PROJECT_${_project}_SELECTION PLUGINS)
  endforeach()
  foreach(_field IN ITEMS PLUGINS PLUGIN_WORDS HOSTS DEFINITIONS PLUGIN_BINARY_DIRS)
    get_property(_items GLOBAL PROPERTY _CMTUI_${_field})
    set_property(GLOBAL PROPERTY _CMTUI_PROJECT_${_project}_${_field} ${_items})
  endforeach()
  _cmtui_unlist_plugins("${_project}")
  get_property(_removed GLOBAL PROPERTY _CMTUI_REMOVED_AHEAD)
  list(TRANSFORM _removed APPEND ";${_project}")
  set_property(GLOBAL PROPERTY _CMTUI_REMOVED_AHEAD ${_removed})

  get_property(_hosts GLOBAL PROPERTY _CMTUI_HOSTS)
  foreach(_host IN LISTS _hosts)
    get_property(_paths TARGET ${_host} PROPERTY INCLUDE_DIRECTORIES)
    list(REMOVE_ITEM _paths "${CMAKE_BINARY_DIR}/_cmtui/include")
    set_property(TARGET ${_host} PROPERTY INCLUDE_DIRECTORIES "${_binary}/_cmtui/include" ${_paths})
  endforeach()
  set_property(GLOBAL PROPERTY _CMTUI_ADOPTED "${_project}")
endfunction()

# Lets release 1 do the third phase, in its own way, for the directories that it has read.
function(_cmtui_test_adopted_plugins)
  get_property(_cmtui_adopted GLOBAL PROPERTY _CMTUI_ADOPTED)
  if(COMMAND _cmtui_add_plugin_tests)
    get_property(_cmtui_own DIRECTORY PROPERTY _CMTUI_PROJECT)
    set_property(DIRECTORY PROPERTY _CMTUI_PROJECT "${_cmtui_adopted}")
    _cmtui_add_plugin_tests()
    set_property(DIRECTORY PROPERTY _CMTUI_PROJECT "${_cmtui_own}")
  endif()
endfunction()

# Sets _source, _binary and _title for the project whose file included release 1.
function(_cmtui_find_first_includer)
  get_property(_file GLOBAL PROPERTY _CMTUI_INCLUDED_BY)
  set(_found "${CMAKE_SOURCE_DIR}")
  set(_waiting "${CMAKE_SOURCE_DIR}")
  while(_waiting)
    list(POP_FRONT _waiting _directory)
    get_property(_below DIRECTORY "${_directory}" PROPERTY SUBDIRECTORIES)
    list(APPEND _waiting ${_below})
    cmake_path(IS_PREFIX _directory "${_file}" _holds)
    if(_holds)
      set(_found "${_directory}")
    endif()
  endwhile()
  get_directory_property(_source DIRECTORY "${_found}" DEFINITION PROJECT_SOURCE_DIR)
  get_directory_property(_binary DIRECTORY "${_found}" DEFINITION PROJECT_BINARY_DIR)
  get_directory_property(_title DIRECTORY "${_found}" DEFINITION PROJECT_NAME)
  string(TOUPPER "${_title}" _title)
  string(MAKE_C_IDENTIFIER "${_title}" _title)
  set(_source "${_source}" PARENT_SCOPE)
  set(_binary "${_binary}" PARENT_SCOPE)
  set(_title "${_title}" PARENT_SCOPE)
endfunction()

# Release 1 returns at once where the commands exist. That it is included shows only in its
# reading CMAKE_SCRIPT_MODE_FILE first, of which this is the watch.
function(_cmtui_notice_first_release _cmtui_variable _cmtui_access _cmtui_value _cmtui_file)
  if(_cmtui_access STREQUAL "UNKNOWN_READ_ACCESS" AND _cmtui_file MATCHES "/Cmtui\\.cmake$")
    set(_cmtui_in_phase "${_cmtui_phase}")
    _cmtui_enter_project(_cmtui_caller "${_cmtui_file}")
    if(_cmtui_caller)
      _cmtui_leave_phase(_cmtui_in_phase)
      _cmtui_schedule_test_phase()
    endif()
  endif()
endfunction()

# In a build tree that release 1 configured, PLUGINS holds the user's selection for every project.
# Hands it on to the entry <_name>.
function(_cmtui_migrate_selection _name)
  if("$CACHE{_CMTUI_CONFIGURED}" STREQUAL "ON" AND NOT DEFINED CACHE{${_name}}
     AND "$CACHE{_CMTUI_STATE_PLUGINS}" MATCHES "^(user|environment);")
    set(${_name} "$CACHE{PLUGINS}" CACHE STRING "")
  endif()
endfunction()
