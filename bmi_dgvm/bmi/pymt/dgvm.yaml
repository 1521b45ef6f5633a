{% set rows = latitudes.replace(",", " ").split() if latitudes is string else latitudes | list -%}
{% set columns = longitudes.replace(",", " ").split() if longitudes is string else longitudes | list -%}
{% set driver = driver or ("weather" if weather_file and not npp else "host") -%}
scheme: {{ scheme }}
driver: {{ driver }}
{% if parameter_set %}parameter_set: {{ parameter_set }}{% endif %}
{% if pfts | length %}pfts: [{{ (pfts.replace(",", " ").split() if pfts is string else pfts) | join(", ") }}]{% endif %}
time:
  start: {{ start }}
  years: {{ years }}
  calendar: {{ calendar }}
  step: {{ step }}
grid:
{% if rows or columns %}  latitudes: [{{ (rows or [latitude]) | join(", ") }}]
  longitudes: [{{ (columns or [longitude]) | join(", ") }}]
{% if rows | length > 1 and columns | length > 1 %}bmi:
  grid: nodes
{% endif %}{% elif grid_file %}  path: {{ grid_file | string | tojson }}
bmi:
  grid: nodes
{% else %}  points:
    - latitude: {{ latitude }}
      longitude: {{ longitude }}
{% endif %}{% if driver == "host" %}forcing:
  basis: {{ basis }}
  constant:
    npp: {{ npp }} kg m-2 yr-1
    local_litter: {{ local_litter }} kg m-2 yr-1
{% elif weather_file %}forcing:
  path: {{ weather_file | string | tojson }}
  cycle: true
{% endif %}initial:
  state: {{ "restart" if restart_file else initial_state }}
  spin_up: {{ spin_up }}
{% if restart_file %}  path: {{ restart_file | string | tojson }}
{% endif %}output:
{% if output_file %}  path: {{ output_file | string | tojson }}
{% endif %}{% if state_file %}  state: {{ state_file | string | tojson }}
{% endif %}
