"""The standard suite and its scorecards. An installed copy has the suite's studies here too."""
