"""`sakiyomi train`: each game's trainings, and the run that they share."""
