#include "plugin.h"

TINYDB_PLUGIN(zstd, "compresses pages tightly");
