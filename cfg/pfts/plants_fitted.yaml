# Written by validation/calibrate_global.py.
parameters:
  tropical-broadleaf: {foliage_share: 0.551}
  evergreen-broadleaf: {foliage_share: 0.567}
  deciduous-broadleaf: {foliage_share: 0.466, root_carbon: 0.0237}
  needleleaf: {foliage_share: 0.573, root_carbon: 0.0517}
  ecology: {stem_respiration: 0.00286, root_respiration: 2.15, acclimated_q10: 1.25, dry_roots: 1.28, cold_roots: 4.76}
