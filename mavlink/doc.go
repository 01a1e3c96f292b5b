// Package mavlink talks to PX4 and ArduPilot as a companion computer.
//
// It has two layers. A [Link] carries packets: [ParseEndpoint] and
// [Endpoint.Open] give one over a serial port, UDP or TCP, which reconnects by
// itself and can sign its frames, and [Pipe] gives one in memory. Only the
// messages that the upper layer needs have structs; any other is a [RawMessage].
//
// On top of a Link, [Connect] finds the autopilot and returns a [Vehicle], which
// downloads and uploads missions, reads parameters and follows the vehicle's
// state, allowing for the ways in which the two firmwares differ. For all else
// there are [Vehicle.Subscribe] and [Vehicle.Send].
package mavlink
