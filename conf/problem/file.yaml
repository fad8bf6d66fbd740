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
columns:  # each a header, a letter, table:header, a list of these, or none; null: found by its header
  origin: null
  destination: null
  flow: null
  distance: null
  time: null
  name: null
  id: null
  latitude: null
  longitude: null
  x: null
  y: null
  coordinates: null  # latitude and longitude in one cell
  population: null
  demand: null
  capacity: null
  opening_cost: null
  origin_latitude: null
  origin_longitude: null
  origin_coordinates: null
  origin_x: null
  origin_y: null
  destination_latitude: null
  destination_longitude: null
  destination_coordinates: null
  destination_x: null
  destination_y: null
units:  # null: as headed, else as the physical check finds
  distance: null  # km, m, miles, nautical_miles or feet
  time: null  # hours, minutes, seconds, milliseconds or days
  flow: null  # kg, t or lbs
exclude: []  # places to leave out, with their flows
faulty: null  # skip: leave out faulty cells and rows with a warning; null: error
check: true  # false: take the numbers as written, however implausible
