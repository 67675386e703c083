# Defines the commands, in place of those of an older release if one is loaded.

# Not cmake_policy(VERSION): VALIDATE code runs in these functions, under the project's policies.
cmake_policy(PUSH)
cmake_policy(SET CMP0007 NEW)
cmake_policy(SET CMP0012 NEW)
cmake_policy(SET CMP0053 NEW)
cmake_policy(SET CMP0054 NEW)
cmake_policy(SET CMP0057 NEW)

foreach(_cmtui_part IN ITEMS
        Text Listfiles Projects Releases ModelFile Entries Options Requirements Resolution
        Unwatched Shadows Definitions Summary Preset PresetValues Plugins PluginSelection
        PluginSwitches PluginRemoval PluginPhases PluginTargets PluginLinking PluginTests
        TestPhase ImportedTargets Policies)
  include("${CMAKE_CURRENT_LIST_DIR}/${_cmtui_part}.cmake")
endforeach()

# Runs by itself at the end of the top-level directory, or after that directory's third phase.
function(_cmtui_finish)
  get_property(_cmtui_top DIRECTORY PROPERTY _CMTUI_PROJECT)
  get_property(_cmtui_untested GLOBAL PROPERTY _CMTUI_PROJECT_${_cmtui_top}_UNTESTED)
  if(_cmtui_untested)
    set_property(GLOBAL PROPERTY _CMTUI_FINISH_WAITS TRUE)
    return()
  endif()
  set_property(GLOBAL PROPERTY _CMTUI_FINISH_WAITS FALSE)
  _cmtui_test_adopted_plugins()
  _cmtui_register_removed_plugins()
  _cmtui_record("\"record\":\"all_declared\"")
  _cmtui_bind_foreign_dependencies()
  get_property(_options GLOBAL PROPERTY _CMTUI_OPTIONS)
  _cmtui_resolve(${_options})
  _cmtui_check_requirements()
  _cmtui_report_shadows()
  _cmtui_drop_undeclared()
  _cmtui_report_stray_levels()
  _cmtui_drop_switches()
  get_property(_projects GLOBAL PROPERTY _CMTUI_PROJECTS)
  foreach(_project IN LISTS _projects)
    _cmtui_report_unknown_words()
    _cmtui_link_all_plugins()
    _cmtui_add_definitions()
  endforeach()
  _cmtui_complete_model_file()
  get_property(_release GLOBAL PROPERTY _CMTUI_RELEASE)
  set(_CMTUI_CONFIGURED ${_release} CACHE INTERNAL "The environment no longer gives defaults")
  if(NOT "${_options}" STREQUAL "")
    _cmtui_print_summary()
    _cmtui_append_preset()
  endif()
endfunction()

_cmtui_note_given_entries()
get_property(_cmtui_started GLOBAL PROPERTY _CMTUI_MODEL_START SET)
if(_cmtui_started)
  _cmtui_adopt_first_release()
else()
  # Deferring twice puts the call after those that the project itself defers.
  cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL cmake_language DEFER CALL _cmtui_finish)
  _cmtui_begin_model_file()
endif()
variable_watch(CMAKE_SCRIPT_MODE_FILE _cmtui_notice_first_release)
unset(_cmtui_started)
unset(_cmtui_part)

cmake_policy(POP)
