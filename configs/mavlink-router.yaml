# cellpath behind mavlink-router, which owns the serial port and also carries
# the ground station's link. Give the router an endpoint for cellpath, in
# /etc/mavlink-router/main.conf:
#
#   [UdpEndpoint cellpath]
#   Mode = Normal
#   Address = 127.0.0.1
#   Port = 14541

link: udpin:127.0.0.1:14541

# The pilot's transfers share the serial line with the daemon's, so look less
# often. This matters only where there are no mission ids.
poll-interval: 2s

# See pi-serial.yaml for these and more.
towers: /etc/cellpath/towers.csv
radius: 1000
