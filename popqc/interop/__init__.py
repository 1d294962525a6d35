"""Qiskit: its circuits, a transpiler pass, and a stage plugin."""
