// Package mission holds the missions that PX4 and ArduPilot fly: their items,
// the legs that those items make a vehicle fly, and their files.
//
// [ReadFile] and [Parse] read QGroundControl plans and QGC WPL waypoint files,
// and [Mission.Encode] writes them and GeoJSON. [New] makes a mission of a path.
//
// A list of items is not a polyline. Jumps loop, a return to launch has no
// position, a region of interest is not flown to, and the two autopilots read
// some items differently. [Mission.Track] works out each stretch that may really
// be flown from a given start: its altitudes, how often it is flown, and whether
// it may be bent.
//
// [Mission.Reroute] asks a callback for a detour on each leg that may be bent,
// and splices the answers in as waypoints. It keeps every item of the pilot's,
// and [Mission.Without] undoes it. [Mission.Splice] lets the callback choose
// altitudes too. The package knows nothing of coverage: what makes a leg good is
// the caller's business.
//
// Lists of items never include home, whichever autopilot they are for, and a
// jump's target counts from 1.
package mission
