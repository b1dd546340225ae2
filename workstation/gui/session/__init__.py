"""The open study with its cursor and selection, editing, and background tasks."""
