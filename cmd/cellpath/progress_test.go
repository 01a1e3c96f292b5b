package main

import (
	"bufio"
	"strings"
	"testing"

	"github.com/creack/pty"
)

func TestLongWorkShowsItsTimeOnATerminal(t *testing.T) {
	screen, terminal, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminal: ", err)
	}
	defer screen.Close()
	defer terminal.Close()
	shown, err := timed(terminal, "planning", func() (string, error) { return bufio.NewReader(screen).ReadString('K') })
	if err != nil || !strings.Contains(shown, "s so far; Ctrl-C stops it") {
		t.Errorf("%q, %v", shown, err)
	}
}
