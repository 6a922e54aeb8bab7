"""What everything else is built from. Nothing here knows of deer, beyond their names."""
