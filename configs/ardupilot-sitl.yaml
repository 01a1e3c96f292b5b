# cellpath beside ArduPilot SITL on the same machine:
#   cellpath daemon --config configs/ardupilot-sitl.yaml --towers FILE --state-dir state

# SERIAL1. The simulator opens it once a ground station has connected to
# SERIAL0, on port 5760.
link: tcp:127.0.0.1:5762

# How far a tower reaches, in metres. Start ArduPilot among the towers, with --home.
radius: 1000

# ArduPilot has no mission id, so the daemon looks this often for a change.
poll-interval: 1s

# The status page.
http: 127.0.0.1:8080
