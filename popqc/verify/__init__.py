"""Deciding whether two circuits are equal up to a global phase."""
