defaults:
  - _self_
  - problem: generated
  - algorithm: hybrid
  - tuning: mocv
  - experiment: null
  - override hydra/job_logging: none

task: solve  # solve, evaluate, inspect, tune, compare, export or plugins
seed: 1
stop:
  seconds: null
  evaluations: null
  target: null
design: null  # a center,hub CSV or a result.json: what to evaluate, or where a solve starts
point: null  # which point of the front in `design`, counted from 1
runs: null  # the folder that task=compare reads
optima: null  # a CSV of instance, any settings and value, against which a comparison measures gaps
within: 0  # in a comparison, a run hits its target at this many % above the best known value
compare: false  # true: a sweep ends with the comparison of its runs
resume: false  # true: a sweep runs only the jobs that hydra.sweep.dir lacks
threads: null  # null: the cores of this machine, shared among the workers of a sweep
report: null  # report.html; null: written by a single run, left out in a sweep

problem:
  p: 3  # or any
  p_max: null  # with p=any; null: all candidates
  objective: weighted  # weighted, time, fuel, cost, hubs or pareto
  front: litres  # or money: what pareto sets against the worst time
  trucks: pair  # pair or shared
  opening_cost: 0  # of a hub, or instance
  handling_hours: 0  # at each hub
  deadline: null  # on the worst time
  extras: null  # the constraints and costs of plugins, by name
  weights: flow  # flow, served or all
  credibility: 0.8
  discount: 0.75
  time_price: 1
  fuel_price: null  # the instance's, else 1.5
  unit_kg: null  # the instance's, else 1000
  speed_affects_time: false
  reference_kmh: 70
  spread: null
  collection: 1
  distribution: 1
  distance_scale: 1
  open: []
  closed: []
  fuel:
    vehicles:
      light:
        {curb_kg: 2500, payload_kg: 1200, engine_friction: 0.25, engine_speed: 39, displacement: 2.8,
         drag: 0.6, frontal_area: 3.5, km_price: 0, litres_per_100km_empty: null, litres_per_100km_full: null}
      medium:
        {curb_kg: 6350, payload_kg: 3650, engine_friction: 0.2, engine_speed: 33, displacement: 5,
         drag: 0.7, frontal_area: 3.912, km_price: 0, litres_per_100km_empty: null, litres_per_100km_full: null}
      heavy:
        {curb_kg: 14000, payload_kg: 26000, engine_friction: 0.15, engine_speed: 30, displacement: 10.5,
         drag: 0.7, frontal_area: 8, km_price: 0, litres_per_100km_empty: null, litres_per_100km_full: null}
    speeds_kmh: [40, 55, 70, 80, 90]
    co2_kg_per_litre: 2.69
    kj_per_gram: 44
    grams_per_litre: 737
    drivetrain_efficiency: 0.4
    engine_efficiency: 0.9
    gravity: 9.81
    rolling_resistance: 0.01
    air_density: 1.2041

hydra:
  job:
    name: hubopt
    chdir: false
  callbacks:
    sweep:
      _target_: hubopt.cli.sweep.SweepStart
  # Microseconds keep two runs that start together out of one folder.
  run:
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}
  sweep:
    dir: multirun/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}
  help:
    app_name: hubopt
    template: |
      hubopt chooses p hubs so that the worst trip is as short as it can be.

        hubopt network.xlsx problem.deadline=14
        hubopt algorithm=obbo problem.p=5
        hubopt problem=file problem.path=network.xlsx problem.p=4 problem.objective=time
        hubopt task=inspect problem=file problem.path=network.xlsx
        hubopt task=evaluate problem=file problem.path=network.xlsx design=today.csv
        hubopt -m algorithm=obbo,ga problem.p=3,4,5 'seed=range(20)'
        hubopt problem=library problem.name=AP50 problem.p=4
        hubopt task=export problem=library problem.name=CAB25
        hubopt task=tune tuning=mocv algorithm=obbo
        hubopt task=compare runs=FOLDER

      == Groups: choose with group=option ==

      $APP_CONFIG_GROUPS
      == Keys: set with key.subkey=value ==

      $CONFIG
      --hydra-help lists Hydra's own options.
