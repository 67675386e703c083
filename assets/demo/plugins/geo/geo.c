#include <math.h>

#include "plugin.h"

TINYDB_PLUGIN(geo, "measures distances");

double geo_distance(double east, double north) { return hypot(east, north); }
