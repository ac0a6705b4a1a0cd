"""Policies in Python: what they are given, how they are played, and how an edit is noticed."""
