"""The built-in oracle: one compiled module for each pass, and `_native` to run them."""
