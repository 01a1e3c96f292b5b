package mavlink_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"time"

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

// connectToStandIn stands for opening an Endpoint and calling Connect.
func connectToStandIn(ctx context.Context, c sim.Config) *mavlink.Vehicle {
	link, far := mavlink.Pipe()
	go func() { _ = sim.New(c).Serve(ctx, far) }()
	v, err := mavlink.Connect(ctx, link, mavlink.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func ExampleVehicle_Params() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	v := connectToStandIn(ctx, px4)
	defer v.Close()

	p, err := v.Params(ctx, "COM_DL_LOSS_T", "MPC_XY_CRUISE", "WPNAV_SPEED")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Values, "absent:", p.Absent, "unanswered:", p.Unanswered)
	// Output: map[COM_DL_LOSS_T:10 MPC_XY_CRUISE:5] absent: [WPNAV_SPEED] unanswered: []
}

func ExampleVehicle_Subscribe() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	v := connectToStandIn(ctx, arduPilot)
	defer v.Close()

	positions := v.Subscribe(ctx, mavlink.SubscribeOptions{Interval: time.Second}, &mavlink.GlobalPositionInt{})
	d := <-positions
	fmt.Println(d.Message.(*mavlink.GlobalPositionInt).Alt/1000, "m above sea level;", d.Dropped, "dropped")
	// Output: 488 m above sea level; 0 dropped
}

// A message without a struct is known by the id and CRC extra of its definition.
func ExampleRawMessage() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	v := connectToStandIn(ctx, px4)
	defer v.Close()

	// NAMED_VALUE_INT has a time, a value and a name of ten bytes.
	rsrp := int32(-87)
	payload := append(binary.LittleEndian.AppendUint32(make([]byte, 4), uint32(rsrp)), "RSRP"...)
	if err := v.Send(ctx, &mavlink.RawMessage{ID: 252, CRCExtra: 44, Payload: payload}); err != nil {
		log.Fatal(err)
	}

	// HOME_POSITION has 60 bytes, and starts with the latitude.
	d := <-v.Subscribe(ctx, mavlink.SubscribeOptions{}, &mavlink.RawMessage{ID: 242, CRCExtra: 104})
	fmt.Println(int32(binary.LittleEndian.Uint32(d.Message.(*mavlink.RawMessage).Padded(60))))
	// Output: 473977000
}
