"""Turns a plain policy into machine code that the binding can call."""
