# What RED's PFTs need under driver: weather, after the nearest PFT of SEIB. docs/published/parameters.md gives meanings and units.
# red_weather_calibrated.yaml holds the changes that make the calibrated set. ±100 means no limit.
names: [bet-tr, bet-te, bdt, net, ndt, c3, c4, esh, dsh]

pfts:
  is_c4: [false, false, false, false, false, false, true, false, false]
  max_photosynthesis: [5, 4, 7, 5.2, 6, 8, 12, 4, 6]
  light_use_efficiency: 0.05
  best_temperature: [27.5, 25, 22.5, 18, 18, 15, 28, 22.5, 18]
  lowest_temperature: [2, 0, -2, -4, -4, -1, 2.5, -2, -4]
  highest_temperature: [47.5, 45, 42.5, 38.5, 38.5, 45, 55, 45, 38.5]
  co2_half: [33, 30, 30, 30, 35, 37, 10, 30, 35]
  drought_exponent: 0.5
  deep_roots: 1
  specific_leaf_area: [0.01, 0.007, 0.015, 0.004, 0.015, 0.02, 0.015, 0.007, 0.016]
  leaf_per_root: [1.5, 1.5, 1.5, 1.5, 1.5, 1, 1, 1.5, 1.5]
  respiration: 0.1
  leaf_nitrogen: [0.016, 0.012, 0.022, 0.012, 0.026, 0.027, 0.018, 0.012, 0.025]
  growth_respiration: 0.25
  leaf_turnover: [0.59, 0.38, 0.2, 0.22, 0.2, 1, 1, 0.38, 0.2]
  root_turnover: [0.76, 0.64, 0.64, 0.42, 0.42, 0.4, 0.9, 0.64, 0.42]
  leaf_temperature: [-100, -100, 9, -100, 5, 2, 10, -100, 5]
  leaf_status: [0, 0, 0.1, 0, 0, 0.2, 0.2, 0, 0.1]
  leaf_days: 14
  min_coldest_month: [15.5, 3, -17, -32.5, -100, -100, 10, -17, -100]
  max_coldest_month: [100, 18.8, 100, -2, -17, 15.5, 100, 100, 100]
