"""The commands, one module for each feature. This is the only package that may import `simulator`."""
