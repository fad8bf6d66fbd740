"""Workbooks and CSV files as planners save them.

Files become sheets (`sources`), sheets get roles (`roles`), each is read as places or as pairs,
and `assembly` joins them by name into an Instance.
"""
