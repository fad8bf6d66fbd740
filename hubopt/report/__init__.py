"""Charts and the HTML report.

A chart is worked out once, as plain data. `svg` draws it for the report and `axes` with matplotlib,
whose import alone would take most of the second that a report may add to a run.
"""
