all: {seed_rain: 0.001}
