"""Toolkits' circuits, on their way into a program and back.

A toolkit reads each of its instructions as standard gates or as a fence (`encoder`). A `Conversion`
makes a program of those, and the toolkit's circuit of a run's result. `fences` tells what
the run could neither count nor translate.
"""
