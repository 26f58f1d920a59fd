"""Provide the front door for Python. Users import these names from `xlqueue` itself.

A module with public functions starts with `from __future__ import annotations`. Without that, `help` spells
out each `ArrayLike` in a signature over hundreds of characters.
"""
