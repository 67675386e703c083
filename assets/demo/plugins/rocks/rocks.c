#include "plugin.h"

TINYDB_PLUGIN(rocks, "keeps tables in sorted runs");
