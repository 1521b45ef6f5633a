scheme: {{ scheme }}
driver: {{ driver }}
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
{% if driver == "host" %}forcing:
  basis: {{ basis }}
  constant:
    npp: {{ npp }} kg m-2 yr-1
    local_litter: {{ local_litter }} kg m-2 yr-1
{% elif weather_file %}forcing:
  path: {{ weather_file | tojson }}
  cycle: true
{% endif %}initial:
  state: {{ initial_state }}
{% if output_file %}output:
  path: {{ output_file | tojson }}
{% endif %}
