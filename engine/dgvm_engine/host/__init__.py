"""A host's carbon for a demography that steps once a month: what SEIB and ED share of `driver: host`."""
