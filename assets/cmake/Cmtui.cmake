# The cmtui module: options with requirements, plugins and policies, in pure CMake.
#
# This is the only file to include. Its commands are cmtui_option, cmtui_override_option,
# cmtui_add_plugin, cmtui_add_plugins, cmtui_remove_plugin, cmtui_add_plugin_test,
# cmtui_link_plugins, cmtui_define_policy and cmtui_policy. The reference is docs/module.md in
# cmtui's sources. SPDX-License-Identifier: MIT
#
# State that lasts for one configure is kept in global properties named _CMTUI_*. Local variables
# start with `_`, since reading a variable that shares an option's name would resolve that option.
# CMake is slow to run commands, so what every option passes through keeps its rare cases in
# functions of their own. benches/module.rs in cmtui's sources measures it.

if(CMAKE_VERSION VERSION_LESS 3.20)
  message(FATAL_ERROR "Cmtui.cmake needs CMake 3.20 or later; this is ${CMAKE_VERSION}.")
endif()
if(DEFINED CMAKE_SCRIPT_MODE_FILE)
  message(FATAL_ERROR "Cmtui.cmake is for projects, and cannot be used with `cmake -P`.")
endif()

set(_cmtui_release 3)

# Each project of a build may bring its own copy. The newest release serves them all.
get_property(_cmtui_loaded GLOBAL PROPERTY _CMTUI_RELEASE)
if(NOT _cmtui_loaded AND _cmtui_phase)
  message(WARNING "An older release of the cmtui module is reading a plugin's directory, and so "
    "cannot be replaced by ${CMAKE_CURRENT_LIST_FILE}. Update the older one with `cmtui init`.")
  return()
elseif(NOT _cmtui_loaded GREATER_EQUAL _cmtui_release)
  set_property(GLOBAL PROPERTY _CMTUI_RELEASE ${_cmtui_release})
  if(NOT COMMAND _cmtui_finish)
    # Each include() changes this variable.
    set_property(GLOBAL PROPERTY _CMTUI_INCLUDED_BY "${CMAKE_PARENT_LIST_FILE}")
  endif()
  include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Load.cmake")
endif()
unset(_cmtui_release)
unset(_cmtui_loaded)

_cmtui_enter_project(_cmtui_caller "${CMAKE_CURRENT_LIST_FILE}")
if(_cmtui_caller)
  # A function keeps the CMake policies under which it is defined. Directories and targets are made
  # through this one, and so get those of their own project.
  # cmake-lint: disable=C0103
  function(${_cmtui_caller} _cmtui_command)
    cmake_language(CALL ${_cmtui_command} ${ARGN})
    _cmtui_pass_up()
  endfunction()
  _cmtui_schedule_test_phase()
endif()
unset(_cmtui_caller)
