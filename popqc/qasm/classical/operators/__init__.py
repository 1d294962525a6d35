"""Operators and built-in functions: their types, their values and their texts."""
