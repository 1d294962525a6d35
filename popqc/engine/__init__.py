"""The POPQC algorithm. It knows one oracle interface, and nothing of files, terminals or tools."""
