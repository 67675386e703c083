# The model file, from which cmtui learns what the project declares.
#
# It is JSON, one record a line, and each record is written at once, so that a configure that fails
# leaves what it had reached. A run starts with a version record. Only a run that completes drops
# the runs before it, which know the declarations that a failed one never came to.

# Starts the records of this run.
function(_cmtui_begin_model_file)
  set(_path "${CMAKE_BINARY_DIR}/_cmtui/model.jsonl")
  set(_start 0)
  if(NOT DEFINED CACHE{_CMTUI_MODEL_FILE})
    # What is there describes a cache that has been deleted.
    file(REMOVE "${_path}")
  elseif(EXISTS "${_path}")
    # A run that was killed may have left half a line.
    file(APPEND "${_path}" "\n")
    file(SIZE "${_path}" _start)
  endif()
  set(_CMTUI_MODEL_FILE "${_path}" CACHE INTERNAL "What the project declares, for cmtui")
  set_property(GLOBAL PROPERTY _CMTUI_MODEL_START ${_start})
  get_property(_file GLOBAL PROPERTY _CMTUI_INCLUDED_BY)
  _cmtui_quote(_file "${_file}")
  _cmtui_record("\"record\":\"run\",\"version\":1,\"included_by\":${_file}")
endfunction()

# Writes a record with the JSON members <_members>.
function(_cmtui_record _members)
  file(APPEND "$CACHE{_CMTUI_MODEL_FILE}" "{${_members}}\n")
endfunction()

# Writes a record of the call whose quoted arguments are _call, with further <_members>.
function(_cmtui_record_call _kind _members)
  _cmtui_quote(_file "${CMAKE_CURRENT_LIST_FILE}")
  list(JOIN _call "," _call)
  file(APPEND "$CACHE{_CMTUI_MODEL_FILE}"
       "{\"record\":\"${_kind}\",\"arguments\":[${_call}],\"file\":${_file}${_members}}\n")
endfunction()

# Before a fatal error, writes which options are resolved, or being resolved by _cmtui_walk. No
# declaration that is still to come could have changed them.
function(_cmtui_record_resolved)
  get_property(_options GLOBAL PROPERTY _CMTUI_OPTIONS)
  set(_listed "")
  foreach(_option IN LISTS _options)
    get_property(_resolved GLOBAL PROPERTY _CMTUI_VALUE_${_option} SET)
    if(_resolved OR _entered_${_option})
      list(APPEND _listed "\"${_option}\"")
    endif()
  endforeach()
  list(JOIN _listed "," _listed)
  _cmtui_record("\"record\":\"resolved\",\"options\":[${_listed}]")
endfunction()

# Leaves only this run in the file.
function(_cmtui_complete_model_file)
  _cmtui_record("\"record\":\"end\"")
  get_property(_start GLOBAL PROPERTY _CMTUI_MODEL_START)
  if(_start GREATER 0)
    file(READ "$CACHE{_CMTUI_MODEL_FILE}" _run OFFSET ${_start})
    file(WRITE "$CACHE{_CMTUI_MODEL_FILE}.new" "${_run}")
    file(RENAME "$CACHE{_CMTUI_MODEL_FILE}.new" "$CACHE{_CMTUI_MODEL_FILE}")
  endif()
endfunction()
