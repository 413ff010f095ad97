"""Reports on a user's own gas."""
