//! What a cache file may hold, and that none of it is lost.
