"""Small models of our own for bmi-dgvm to be coupled with, and the loops that couple them."""
