config_file: dgvm.yaml
