# The carbon in RED's leaves and fine roots under a host, for the outputs by organ. docs/parameters.md gives meanings.
# The values are those that each PFT starts with under weather in the global set.
names: [bet-tr, bet-te, bdt, net, ndt, c3, c4, esh, dsh]

pfts:
  leaf_carbon: [0.055, 0.055, 0.032, 0.1, 0.035, 0.025, 0.03, 0.06, 0.035]
  root_carbon: [0.05, 0.05, 0.0188, 0.0357, 0.0236, 0.0125, 0.025, 0.03, 0.03]
