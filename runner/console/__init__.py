"""What people read in a terminal: numbers, names, errors and exit statuses."""
