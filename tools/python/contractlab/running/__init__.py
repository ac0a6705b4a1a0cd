"""The program's commands as functions, over the compiled module."""
