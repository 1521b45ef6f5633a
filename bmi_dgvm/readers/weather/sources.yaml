# The sources of weather. The first that recognises a file reads it. `KnownSource` explains the keys.
# A quantity has its variables from the best down, and then, after a |, the units of a file that gives none.
ERA5 or ERA5-Land:
  marks: [tp t2m, tp valid_time, ssrd, t2m valid_time]
  variables: {air_temperature: t2m | K, precipitation: tp mtpr avg_tprate | m, cloud: tcc | 1,
    shortwave: ssrd msdwswrf avg_sdswrf | J m-2, longwave: strd msdwlwrf avg_sdlwrf | J m-2,
    dew_point: d2m | K, wind: si10 | m s-1, eastward_wind: u10 | m s-1, northward_wind: v10 | m s-1,
    air_pressure: sp | Pa}
  time_stamp: start
  monthly_amounts_are_daily: true
  accumulates: true
  is_netcdf: true
CAMELS:
  marks: [mnth dayl srad]
  variables: &daymet {minimum_temperature: tmin | degC, maximum_temperature: tmax | degC,
    precipitation: prcp | mm d-1, daylight_shortwave: srad | W m-2, day_length: dayl | s,
    vapour_pressure: vp | Pa}
  latitude: '\A\s*(-?\d+\.?\d*)\s*$'
  elevation: '\A\s*\S+\s+(-?\d+\.?\d*)\s*$'
Daymet: {marks: [dayl srad, yday srad], variables: *daymet, title: Daymet Software}
NASA POWER:
  marks: [PRECTOTCORR, ALLSKY_SFC_SW_DWN]
  variables: {air_temperature: T2M, minimum_temperature: T2M_MIN, maximum_temperature: T2M_MAX,
    precipitation: PRECTOTCORR PRECTOT, shortwave: ALLSKY_SFC_SW_DWN, cloud: CLOUD_AMT,
    longwave: ALLSKY_SFC_LW_DWN, specific_humidity: QV2M, relative_humidity: RH2M, dew_point: T2MDEW,
    wind: WS2M WS10M, air_pressure: PS}
  title: NASA/POWER
  units_line: '^{name}\s.*\(([^()]*)\)[\s,;"]*$'
  respelled: {MJ/hr: MJ m-2 h-1}
  elevation: '^\W*elevation.*=\s*(-?\d+\.?\d*)\s*meters'
  time_stamp: start
FLUXNET or ICOS: &tower
  marks: [TA_F, TA_ERA, TA_F_MDS]
  variables: {air_temperature: TA_F TA_ERA TA_F_MDS TA | degC, precipitation: P_F P_ERA P | mm,
    shortwave: SW_IN_F SW_IN_ERA SW_IN_F_MDS SW_IN | W m-2, ppfd: PPFD_IN | umol m-2 s-1,
    longwave: LW_IN_F LW_IN_ERA LW_IN_F_MDS LW_IN | W m-2, vapour_deficit: VPD_F VPD_ERA VPD_F_MDS VPD | hPa,
    relative_humidity: RH | %, wind: WS_F WS_ERA WS | m s-1, air_pressure: PA_F PA_ERA PA | kPa,
    soil_temperature: TS_F_MDS_1 TS_1 TS | degC, co2: CO2_F_MDS CO2 | ppm}
  qualifiers: '(_PI)?(_F)?(_\d+(_\d+_(\d+|A))?)?'
  monthly_amounts_are_daily: true
AmeriFlux BASE: {<<: *tower, marks: [TIMESTAMP_START, TIMESTAMP_END, TIMESTAMP]}
AORC, as ngen has it:
  marks: [APCP_surface, TMP_2maboveground]
  variables: {precipitation: APCP_surface | mm, air_temperature: TMP_2maboveground | K,
    shortwave: DSWRF_surface | W m-2, longwave: DLWRF_surface | W m-2, air_pressure: PRES_surface | Pa,
    specific_humidity: SPFH_2maboveground | kg kg-1, eastward_wind: UGRD_10maboveground | m s-1,
    northward_wind: VGRD_10maboveground | m s-1}
  time_stamp: start
  is_netcdf: true
the National Water Model:
  marks: [RAINRATE T2D]
  variables: {precipitation: RAINRATE | mm s-1, air_temperature: T2D | K, shortwave: SWDOWN | W m-2,
    longwave: LWDOWN | W m-2, air_pressure: PSFC | Pa, specific_humidity: Q2D | kg kg-1,
    eastward_wind: U2D | m s-1, northward_wind: V2D | m s-1}
  time_stamp: start
Open-Meteo:
  marks: [temperature_2m_mean precipitation_sum, temperature_2m shortwave_radiation, shortwave_radiation_sum]
  variables: {air_temperature: temperature_2m, minimum_temperature: temperature_2m_min,
    maximum_temperature: temperature_2m_max, precipitation: precipitation, rainfall: rain, snowfall: snowfall,
    shortwave: shortwave_radiation, cloud: cloud_cover, sunshine: sunshine_duration, dew_point: dew_point_2m,
    vapour_deficit: vapour_pressure_deficit, relative_humidity: relative_humidity_2m, wind: wind_speed_10m,
    air_pressure: surface_pressure}
  qualifiers: (_mean|_sum)
  title: utc_offset_seconds
ISIMIP:
  variables: &cmip {air_temperature: tas, minimum_temperature: tasmin, maximum_temperature: tasmax,
    precipitation: pr, shortwave: rsds, cloud: clt, longwave: rlds, specific_humidity: huss,
    relative_humidity: hurs, dew_point: tdps, wind: sfcWind sfcwind, eastward_wind: uas, northward_wind: vas,
    air_pressure: ps}
  title: ISIMIP|(?<!\w)W5E5
  time_stamp: start
WFDE5:
  variables: &alma {air_temperature: Tair, precipitation: Precip, rainfall: Rainf, snowfall: Snowf,
    shortwave: SWdown, longwave: LWdown, vapour_deficit: VPD, specific_humidity: Qair, relative_humidity: RH,
    wind: Wind, eastward_wind: Wind_E, northward_wind: Wind_N, air_pressure: Psurf PSurf}
  title: WFDE5|WATCH Forcing Data
  time_stamp: start
ALMA or PLUMBER: {marks: [Tair], variables: *alma, time_stamp: start, is_netcdf: true, in_tables: false}
CMIP's names: {marks: [tas, pr rsds], variables: *cmip, is_netcdf: true, in_tables: false}
CRU-JRA:
  marks: [pre dswrf, pre tswrf, pre spfh]
  variables: {air_temperature: tmp, precipitation: pre, shortwave: tswrf dswrf, longwave: dlwrf,
    specific_humidity: spfh, air_pressure: pres, eastward_wind: ugrd, northward_wind: vgrd}
  in_tables: false
CRU TS:
  marks: [tmp pre]
  variables: {air_temperature: tmp, minimum_temperature: tmn, maximum_temperature: tmx, precipitation: pre,
    cloud: cld, vapour_pressure: vap}
  title: CRU TS
  is_netcdf: true
  in_tables: false
BIOME4:
  marks: [temp prec sun]
  variables: {air_temperature: temp, precipitation: prec precip, sunshine: sun}
  is_netcdf: true
  in_tables: false
CF standard names, as PEcAn writes them:  # the last, whose names any NetCDF file may have as attributes
  marks: [precipitation_flux]
  variables: {air_temperature: air_temperature, minimum_temperature: air_temperature_min,
    maximum_temperature: air_temperature_max, rainfall: rainfall_flux, snowfall: snowfall_flux,
    precipitation: precipitation_flux lwe_precipitation_rate precipitation_amount,
    shortwave: surface_downwelling_shortwave_flux_in_air surface_downwelling_shortwave_flux,
    ppfd: surface_downwelling_photosynthetic_photon_flux_in_air, cloud: cloud_area_fraction,
    longwave: surface_downwelling_longwave_flux_in_air surface_downwelling_longwave_flux,
    vapour_deficit: water_vapor_saturation_deficit, specific_humidity: specific_humidity,
    relative_humidity: relative_humidity, dew_point: dew_point_temperature, wind: wind_speed,
    eastward_wind: eastward_wind, northward_wind: northward_wind,
    air_pressure: surface_air_pressure air_pressure}
