//! Caches, presets, exports and ccmake's arguments.
