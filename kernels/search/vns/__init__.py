"""The variable neighborhood search that the methods `filtered`, `fast` and `simple` share.

docs/papers.md maps the papers' algorithms to this code, and lists where it departs from them.
"""
