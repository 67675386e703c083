#include "plugin.h"

TINYDB_PLUGIN(gpu, "scans tables on a graphics card");
