"""The version of the whole project. CMake and both pyproject.toml files read it here."""
__version__ = "0.4.0"
