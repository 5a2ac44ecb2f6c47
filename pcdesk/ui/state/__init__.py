"""What every part of the window listens to: the database, its events, and the selected one."""
