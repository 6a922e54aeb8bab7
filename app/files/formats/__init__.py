"""Files with a fixed layout: tidy records, JSON, transect sightings and counting blocks."""
