"""Adapters that let popqc use outside optimizers as its oracle."""
