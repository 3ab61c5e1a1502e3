"""A campaign's charts, as geometry that the page's templates write out as SVG.

A page has a chart for every case, and a plotting library would take longer over them than most campaigns run.
"""
