double geo_distance(double east, double north);

int main(void) { return geo_distance(3, 4) != 5; }
