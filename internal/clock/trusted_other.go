//go:build !linux

package clock

// trusted holds for the desktop systems, which have a clock battery and set
// their time from the network.
func trusted() bool { return true }
