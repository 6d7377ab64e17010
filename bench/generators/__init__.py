"""Seeded generators of data and programs. The same arguments give the same output."""
