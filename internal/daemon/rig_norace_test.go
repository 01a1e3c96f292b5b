//go:build !race

package daemon

const stride = 1
