scheme: {{ scheme }}
{% if pfts %}pfts: [{{ pfts.replace(",", " ").split() | join(", ") }}]{% endif %}
time:
  start: {{ start }}
  years: {{ years }}
  calendar: {{ calendar }}
  step: {{ step }}
grid:
  points:
    - latitude: {{ latitude }}
      longitude: {{ longitude }}
forcing:
  basis: {{ basis }}
  constant:
    npp: {{ npp }} kg m-2 yr-1
    local_litter: {{ local_litter }} kg m-2 yr-1
initial:
  state: {{ initial_state }}
{% if output_file %}output:
  path: {{ output_file | tojson }}
{% endif %}
