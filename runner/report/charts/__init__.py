"""The charts. Each is a `Plot`, which the `chart` macro of the templates writes out as SVG.

A page has a chart for every case, and a plotting library would take longer over them than most campaigns run.
"""
