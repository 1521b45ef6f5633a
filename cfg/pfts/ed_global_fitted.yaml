parameters: {}
