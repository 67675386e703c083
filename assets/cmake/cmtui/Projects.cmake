# The projects of one build that use the module. Each has its own plugins and macros.
#
# A project is known by a label, its name in upper case, which the directories below its root
# inherit. Its properties are _CMTUI_PROJECT_<label>_<field>. A directory is always named by its
# binary directory, since one source directory may be added more than once.

define_property(DIRECTORY PROPERTY _CMTUI_PROJECT INHERITED
                BRIEF_DOCS "The project that uses the cmtui module" FULL_DOCS "See Cmtui.cmake.")

# Called where a project includes <_entry>. If the project is new, sets <_out> to the name for the
# function through which its directories and targets are made.
function(_cmtui_enter_project _out _entry)
  set(${_out} "" PARENT_SCOPE)
  _cmtui_find_project_root()
  get_property(_outer DIRECTORY PROPERTY _CMTUI_PROJECT)
  get_property(_outer_binary GLOBAL PROPERTY _CMTUI_PROJECT_${_outer}_BINARY)
  # A plugin that can also be built alone is a part of the project that adds it.
  if(_binary STREQUAL "${_outer_binary}" OR _source STREQUAL _cmtui_directory)
    return()
  endif()
  _cmtui_add_project()
  set(${_out} _cmtui_call_in_${_project} PARENT_SCOPE)

  set_property(GLOBAL PROPERTY _CMTUI_PROJECT_${_project}_ENTRY "${_entry}")
  get_property(_outer_entry GLOBAL PROPERTY _CMTUI_PROJECT_${_outer}_ENTRY)
  if(_entry STREQUAL "${_outer_entry}")
    get_property(_lenders GLOBAL PROPERTY _CMTUI_PROJECT_${_outer}_LENDERS)
    set_property(GLOBAL PROPERTY _CMTUI_PROJECT_${_project}_LENDERS ${_outer} ${_lenders})
  endif()
  _cmtui_is_inherited(_foreign OPTION_GROUP)
  if(_foreign AND "${_outer}" STREQUAL "")
    unset(OPTION_GROUP PARENT_SCOPE)
  endif()
  _cmtui_leave_phase(_cmtui_phase)
endfunction()

# A dependency that a plugin's directory adds is not in the phase that the variable <_var> holds.
macro(_cmtui_leave_phase _var)
  if(${_var})
    foreach(_cmtui_variable IN ITEMS _cmtui_phase _cmtui_directory _cmtui_binary_dir _cmtui_raised
                                     COLLECTION_PHASE DEPENDENCY_PHASE ADDTESTING_PHASE)
      unset(${_cmtui_variable} PARENT_SCOPE)
    endforeach()
  endif()
endmacro()

# Sets _source, _binary and _title for the current project, also just before its project() call.
function(_cmtui_find_project_root)
  set(_scope PROJECT)
  set(_title "${PROJECT_NAME}")
  if(NOT CMAKE_CURRENT_BINARY_DIR STREQUAL "${PROJECT_BINARY_DIR}")
    _cmtui_read_listfile(_text "${CMAKE_CURRENT_SOURCE_DIR}/CMakeLists.txt")
    if(_text MATCHES "\n[ \t]*(project|PROJECT)[ \t]*\\([ \t\n]*\"?([^ \t\n\")]+)"
       OR _title STREQUAL "")
      set(_scope CMAKE_CURRENT)
      set(_title "${CMAKE_MATCH_2}")
    endif()
  endif()
  set(_source "${${_scope}_SOURCE_DIR}" PARENT_SCOPE)
  set(_binary "${${_scope}_BINARY_DIR}" PARENT_SCOPE)
  string(TOUPPER "${_title}" _title)
  string(MAKE_C_IDENTIFIER "${_title}" _title)
  set(_title "${_title}" PARENT_SCOPE)
endfunction()

# Adds the project _title, whose root is _source and _binary. Sets _project to its label.
function(_cmtui_add_project)
  get_property(_taken GLOBAL PROPERTY _CMTUI_PROJECTS)
  set(_project "${_title}")
  set(_number 1)
  while(_project IN_LIST _taken OR _project MATCHES "^(APPEND|PROPERTY|CACHE)?$")
    math(EXPR _number "${_number} + 1")
    set(_project "${_title}_${_number}")
  endwhile()
  set_property(GLOBAL APPEND PROPERTY _CMTUI_PROJECTS "${_project}")
  set_property(GLOBAL PROPERTY _CMTUI_PROJECT_${_project}_SOURCE "${_source}")
  set_property(GLOBAL PROPERTY _CMTUI_PROJECT_${_project}_BINARY "${_binary}")
  set_property(DIRECTORY "${_binary}" PROPERTY _CMTUI_PROJECT "${_project}")
  set(_project "${_project}" PARENT_SCOPE)
endfunction()

# Sets _project. One that declares something has adopted the module, with an include() or without.
macro(_cmtui_this_project)
  get_property(_project DIRECTORY PROPERTY _CMTUI_PROJECT)
  if("${_project}" STREQUAL "")
    _cmtui_find_project_root()
    _cmtui_add_project()
  endif()
endmacro()

# Sets _project. A parent that does not use the module means the dependency that it added last.
macro(_cmtui_nearest_project)
  get_property(_project DIRECTORY PROPERTY _CMTUI_PROJECT)
  if("${_project}" STREQUAL "")
    get_property(_project GLOBAL PROPERTY _CMTUI_PROJECTS)
    list(GET _project -1 _project)
  endif()
endmacro()

# Sets <_out> to whether _project is a dependency of another.
function(_cmtui_is_dependency _out)
  get_property(_binary GLOBAL PROPERTY _CMTUI_PROJECT_${_project}_BINARY)
  string(COMPARE NOTEQUAL "${_binary}" "${CMAKE_BINARY_DIR}" _differs)
  set(${_out} ${_differs} PARENT_SCOPE)
endfunction()

# Sets <_out> to whether <_variable> has the value here that it has in the parent of _project.
function(_cmtui_is_inherited _out _variable)
  get_property(_binary GLOBAL PROPERTY _CMTUI_PROJECT_${_project}_BINARY)
  get_property(_parent DIRECTORY "${_binary}" PROPERTY PARENT_DIRECTORY)
  set(_same FALSE)
  if(_parent)
    get_directory_property(_theirs DIRECTORY "${_parent}" DEFINITION ${_variable})
    string(COMPARE EQUAL "${_theirs}" "${${_variable}}" _same)
  endif()
  set(${_out} ${_same} PARENT_SCOPE)
endfunction()

# Sets _cmtui_caller to the function that calls a command under the CMake policies of <_label>.
macro(_cmtui_find_caller _label)
  set(_cmtui_caller _cmtui_call_in_${_label})
  if(NOT COMMAND ${_cmtui_caller})
    set(_cmtui_caller _cmtui_call)
  endif()
endmacro()

# Stands in for that function in a project that has not included this release.
function(_cmtui_call _cmtui_command)
  cmake_language(CALL ${_cmtui_command} ${ARGN})
  _cmtui_pass_up()
endfunction()

# Hands the variables named in _cmtui_raised on to the calling scope.
macro(_cmtui_pass_up)
  foreach(_cmtui_variable IN LISTS _cmtui_raised)
    if(DEFINED ${_cmtui_variable})
      set(${_cmtui_variable} "${${_cmtui_variable}}" PARENT_SCOPE)
    endif()
  endforeach()
endmacro()
