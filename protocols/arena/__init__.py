"""The controller's end: runs engines, referees, schedules and rates."""
