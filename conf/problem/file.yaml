source: file
path: null  # a JSON instance, a workbook, a table, or a folder of tables
tables:  # each a file, or a sheet of `path`
  flow: null
  distance: null
  time: null
  centers: null
  hubs: null
