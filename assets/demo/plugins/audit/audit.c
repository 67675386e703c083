#include "plugin.h"

TINYDB_PLUGIN(audit, "logs every query");
