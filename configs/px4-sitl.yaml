# cellpath beside PX4 SITL on the same machine:
#   cellpath daemon --config configs/px4-sitl.yaml --towers FILE --state-dir state

# PX4 sends its onboard link to this port. It keeps the first peer that it
# hears, so listen here (udpin) rather than calling from a changing port.
link: udpin:127.0.0.1:14540

# How far a tower reaches, in metres. Start PX4 among the towers, with
# PX4_HOME_LAT and PX4_HOME_LON.
radius: 1000

# The status page.
http: 127.0.0.1:8080
