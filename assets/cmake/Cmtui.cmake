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
if(CMAKE_SCRIPT_MODE_FILE)
  message(FATAL_ERROR "Cmtui.cmake is for projects, and cannot be used with `cmake -P`.")
endif()

# Not include_guard(): a subproject may bring its own copy, under another path.
if(COMMAND _cmtui_finish)
  return()
endif()

# Not cmake_policy(VERSION): plugins' directories and targets are made inside these functions, and
# must get the project's policies rather than ours.
cmake_policy(PUSH)
cmake_policy(SET CMP0007 NEW)
cmake_policy(SET CMP0012 NEW)
cmake_policy(SET CMP0053 NEW)
cmake_policy(SET CMP0054 NEW)
cmake_policy(SET CMP0057 NEW)

# Each include() changes this variable.
set_property(GLOBAL PROPERTY _CMTUI_INCLUDED_BY "${CMAKE_PARENT_LIST_FILE}")

include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Text.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/ModelFile.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Entries.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Options.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Requirements.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Resolution.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Definitions.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Summary.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Preset.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Plugins.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/PluginSelection.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/PluginSwitches.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/PluginRemoval.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/PluginPhases.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/PluginTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cmtui/Policies.cmake")

# Runs by itself at the end of the top-level directory.
function(_cmtui_finish)
  _cmtui_add_plugin_tests()
  _cmtui_register_removed_plugins()
  _cmtui_record("\"record\":\"all_declared\"")
  get_property(_options GLOBAL PROPERTY _CMTUI_OPTIONS)
  _cmtui_resolve(${_options})
  _cmtui_check_requirements()
  _cmtui_report_unknown_plugins()
  _cmtui_drop_switches()
  _cmtui_link_all_plugins()
  _cmtui_add_definitions()
  _cmtui_complete_model_file()
  set(_CMTUI_CONFIGURED ON CACHE INTERNAL "The environment no longer gives defaults")
  if(NOT "${_options}" STREQUAL "")
    _cmtui_print_summary()
    _cmtui_append_preset()
  endif()
endfunction()

# Deferring twice puts the call after those that the project itself defers.
cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL cmake_language DEFER CALL _cmtui_finish)
_cmtui_begin_model_file()

cmake_policy(POP)
