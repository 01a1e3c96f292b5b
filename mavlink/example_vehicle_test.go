package mavlink_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellpath/cellpath/internal/sim"
	"github.com/cellpath/cellpath/mavlink"
	"github.com/cellpath/cellpath/mission"
)

func ExampleVehicle_Upload() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	link, far := mavlink.Pipe() // a real program opens an Endpoint
	go func() { _ = sim.New(sim.Config{Firmware: mission.ArduPilot}).Serve(ctx, far) }()

	v, err := mavlink.Connect(ctx, link, mavlink.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer v.Close()
	m := mission.New([]mission.Position{{Lat: 47.397, Lon: 8.545}, {Lat: 47.401, Lon: 8.551}}, 60, 10)
	result, err := v.Upload(ctx, m.Items, mavlink.UploadOptions{
		Backup: func(old mavlink.Stored) error {
			fmt.Println("the old mission has", len(old.Items), "items")
			return nil
		},
	})
	if err != nil {
		log.Fatal(err) // it also says what the vehicle holds now
	}
	fmt.Println(len(result.Stored.Items), "items read back from", v.State().Firmware)
	// Output:
	// the old mission has 0 items
	// 4 items read back from ArduPilot
}

func ExampleAdapt() {
	items := []mission.Item{{Frame: mission.FrameMission, Command: 530, AutoContinue: true}, {Command: mission.CmdJumpTag, AutoContinue: true}}
	for _, fw := range []mission.Firmware{mission.ArduPilot, mission.PX4} {
		adapted, notes, err := mavlink.Adapt(mavlink.Profile{Firmware: fw}, items)
		fmt.Println(len(adapted), notes, err)
	}
	// Output:
	// 1 [item 1 (camera mode): left out, as ArduPilot has no such command and needs none] <nil>
	// 0 [] refused: item 2 (jump tag): PX4 has no such mission command
}
