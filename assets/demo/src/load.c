#include "plugin.h"

#ifdef _WIN32
#include <windows.h>

const struct plugin *load_plugin(const char *file, const char *symbol) {
  SetDllDirectoryA(MODULE_DIR); /* Searched after the program's own directory. */
  HMODULE module = LoadLibraryA(file);
  return module ? (const struct plugin *)GetProcAddress(module, symbol) : NULL;
}
#else
#include <dlfcn.h>
#include <stddef.h>

const struct plugin *load_plugin(const char *file, const char *symbol) {
  /* Global, so that the plugins which depend on this one find its symbols. */
  void *module = dlopen(file, RTLD_NOW | RTLD_GLOBAL);
  return module ? dlsym(module, symbol) : NULL;
}
#endif
