//go:build race

package daemon

// stride thins the exhaustive tests under the race detector, which makes them
// ten times dearer.
const stride = 11
