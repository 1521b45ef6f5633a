all: {stomatal_deficit_scale: 10, stomatal_slope: 9}
trbe: {max_photosynthesis: 8}
trbr: {max_photosynthesis: 8}
tene: {max_photosynthesis: 7}
tebe: {max_photosynthesis: 7}
tebs: {max_photosynthesis: 10}
bone: {max_photosynthesis: 8.2}
bons: {max_photosynthesis: 9}
bobs: {max_photosynthesis: 9}
teh: {max_photosynthesis: 11}
trh: {max_photosynthesis: 18, stomatal_slope: 4}
