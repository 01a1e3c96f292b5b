package mission_test

import (
	"fmt"

	"github.com/cellpath/cellpath/mission"
)

// copter is an oracle that shares no code with Legs: it runs a multicopter's
// items one by one, with real jump counters, and logs what happens.
type copter struct {
	ardupilot bool
	items     []mission.Item
	repeats   map[int]int

	home, at mission.Position
	height   float64
	flying   bool

	moves   []move
	visited []int    // the items that were run
	actions []string // where each servo and landing was
}

type move struct {
	from, to       mission.Position
	height, ending float64
}

const (
	returnAltitude = 60
	flightSteps    = 400
)

func fly(m *mission.Mission, f mission.Firmware) *copter {
	c := &copter{ardupilot: f == mission.ArduPilot, items: m.Items, repeats: map[int]int{}, home: m.Home.Position, at: m.Home.Position}
	for i := 0; i < len(c.items) && len(c.visited) < flightSteps; {
		c.visited = append(c.visited, i)
		i = c.run(i)
	}
	return c
}

// run runs an item and returns the next.
func (c *copter) run(i int) int {
	switch it := c.items[i]; it.Command {
	case mission.CmdJump, mission.CmdJumpToTag:
		return c.jump(i)
	case mission.CmdTakeoff:
		to, height := c.target(it)
		if c.ardupilot || !c.flying {
			c.move(c.at, height)
		}
		if c.flying = true; !c.ardupilot {
			c.move(to, height)
		}
	case mission.CmdWaypoint, mission.CmdLoiterTime:
		c.move(c.target(it))
	case mission.CmdLand:
		to, _ := c.target(it)
		c.land(to)
		return len(c.items)
	case mission.CmdReturnToLaunch:
		c.height = max(c.height, returnAltitude)
		c.land(c.home)
		return len(c.items)
	case cmdServo:
		c.actions = append(c.actions, "servo at "+xy(c.at))
	}
	return i + 1
}

func (c *copter) jump(i int) int {
	it := c.items[i]
	if times := int(it.Params[1]); times != -1 && c.repeats[i] >= times {
		if c.ardupilot {
			c.repeats[i] = 0
		}
		return i + 1
	}
	c.repeats[i]++
	if it.Command == mission.CmdJump {
		return int(it.Params[0]) - 1
	}
	for k, tag := range c.items {
		if tag.Command == mission.CmdJumpTag && tag.Params[0] == it.Params[0] {
			return k
		}
	}
	panic(fmt.Sprint("no tag ", it.Params[0]))
}

func (c *copter) target(it mission.Item) (mission.Position, float64) {
	to, height := it.Position(), float64(it.Z)
	if it.Frame == mission.FrameSeaLevel {
		height -= homeAltitude
	}
	if it.X == 0 && it.Y == 0 {
		to = c.at
	}
	if it.Z == 0 && (c.ardupilot || it.X == 0) {
		height = c.height
	}
	return to, height
}

func (c *copter) land(to mission.Position) {
	c.move(to, c.height)
	c.move(to, 0)
	c.actions = append(c.actions, "landing at "+xy(to))
}

func (c *copter) move(to mission.Position, height float64) {
	if to != c.at || height != c.height {
		c.moves = append(c.moves, move{c.at, to, c.height, height})
	}
	c.at, c.height = to, height
}
