source: generated
centers: 25
hubs: 15
seed: 1
