source: file
path: null  # a JSON instance, a workbook, a table, or a folder of tables
tables:  # each a file, a sheet of `path`, or none to leave it out; null: found by name
  flow: null
  distance: null
  time: null
  centers: null
  hubs: null
detour: null  # road km for each straight km between coordinates; null: 1.3, or 1 for x and y
capacities: true  # false: ignore the capacities in the tables
decimal: null  # point or comma, for numbers such as 1.234 that could be either
encoding: null  # of CSV files that are not Unicode, such as cp1254
missing: null  # a pair without a route: error, unusable or path; null: error, but unusable for a null in JSON
