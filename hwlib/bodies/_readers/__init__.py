"""Readers of hull files: offset tables, point lists and meshes."""

from hwlib.bodies._readers._load import MAX_BYTES, load, read_hull

__all__ = ["MAX_BYTES", "load", "read_hull"]
