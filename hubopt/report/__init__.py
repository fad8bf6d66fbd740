"""Charts and the HTML report. A chart is worked out as plain data, which `axes` draws with matplotlib."""
