"""What the notebooks show: pictures, explorers, checks, computed sentences and tables.

The pictures of each paper are in the module of its name, such as `hwlib.figures.impact`.
"""

from hwlib.figures._display import check, require, results, say, setup, show, table

__all__ = ["check", "require", "results", "say", "setup", "show", "table"]
