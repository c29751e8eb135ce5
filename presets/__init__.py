"""Model files that ship with Raresight: data only. `engine.formats.presets` reads them."""
