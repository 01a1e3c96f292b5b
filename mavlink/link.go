package mavlink

import (
	"context"
	"errors"
)

// ErrLinkDown is matched by the error of a Send that found no one to write to:
// the link is reconnecting, or no peer has come yet.
var ErrLinkDown = errors.New("link is down")

// Packet is a message and the ids of its sender.
type Packet struct {
	System, Component uint8
	Message           Message
}

// Link carries packets both ways. Like the radio under it, it may lose them on
// the way. Its methods are safe for concurrent use, and after Close they
// return an error that matches net.ErrClosed.
type Link interface {
	// Send hands p to the transport, or says why it could not. It does not keep
	// p.Message. An error that matches ErrLinkDown is worth a later retry.
	Send(ctx context.Context, p Packet) error
	// Receive waits for the next packet. It fails only when ctx ends or the link
	// is closed.
	Receive(ctx context.Context) (Packet, error)
	Close() error
}
