"""Derives summation-by-parts operators and writes them as C++ headers."""
