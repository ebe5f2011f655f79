"""Trainers over feature arrays. They name no game."""
