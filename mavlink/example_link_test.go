package mavlink_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellpath/cellpath/mavlink"
)

// Two signed links talk over loopback UDP.
func ExampleEndpoint_Open() {
	key, err := mavlink.ParseSigningKey("a long passphrase")
	if err != nil {
		log.Fatal(err)
	}
	open := func(s string) *mavlink.Conn {
		endpoint, err := mavlink.ParseEndpoint(s)
		if err != nil {
			log.Fatal(err)
		}
		conn, err := endpoint.Open(mavlink.LinkOptions{SigningKey: key})
		if err != nil {
			log.Fatal(err)
		}
		return conn
	}
	station := open("udpin:127.0.0.1:0")
	defer station.Close()
	companion := open("udpout:" + station.Addr().String())
	defer companion.Close()

	ctx := context.Background()
	text := &mavlink.StatusText{Severity: mavlink.SeverityInfo, Text: "route is covered"}
	if err := companion.Send(ctx, mavlink.Packet{System: 1, Component: mavlink.ComponentCompanion, Message: text}); err != nil {
		log.Fatal(err)
	}
	p, err := station.Receive(ctx)
	if err != nil {
		log.Fatal(err)
	}
	if m, ok := p.Message.(*mavlink.StatusText); ok {
		fmt.Printf("%d/%d says: %s\n", p.System, p.Component, m.Text)
	}
	// Output: 1/191 says: route is covered
}
