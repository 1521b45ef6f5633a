"""The numerical engine: arrays in, arrays out. It knows no files, BMI, YAML or dates."""
