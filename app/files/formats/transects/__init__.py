"""What must be settled about a file of sightings: its species, its visits and its bands."""
