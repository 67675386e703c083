#include "plugin.h"

#ifdef _WIN32
#include <windows.h>

const struct plugin *load_plugin(const char *path, const char *symbol) {
  HMODULE module = LoadLibraryA(path);
  return module ? (const struct plugin *)GetProcAddress(module, symbol) : NULL;
}
#else
#include <dlfcn.h>
#include <stddef.h>

const struct plugin *load_plugin(const char *path, const char *symbol) {
  void *module = dlopen(path, RTLD_NOW);
  return module ? dlsym(module, symbol) : NULL;
}
#endif
