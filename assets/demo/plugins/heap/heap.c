#include "plugin.h"

TINYDB_PLUGIN(heap, "keeps tables in memory");
