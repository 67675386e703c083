#include "plugin.h"

TINYDB_PLUGIN(rocks, "keeps tables in sorted runs");

#ifndef _WIN32 /* There, a module cannot leave a symbol to be found when it is loaded. */
int zstd_packed_size(int size);

int rocks_run_size(int rows) { return zstd_packed_size(rows * 100); }
#endif
