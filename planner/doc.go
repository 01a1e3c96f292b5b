// Package planner finds paths that stay in radio coverage, in planar metres.
//
// Coverage is a union of closed disks, one for each tower, with any radii.
// [NewMap] indexes the disks and the [Fences]. [Map.Shortest] then returns the
// exact shortest path as a [Route], with the fewest towers that serve it and the
// handovers between them, or a [NoRouteError] that says why there is none.
// [Map.ShortestWithOutage] may also cross short gaps.
//
// Coverage of any other shape is a [Raster] of covered cells. [NewRegion] prepares
// it, and [Region] answers the same queries, without towers.
//
// [Verify] checks any path by brute force, apart from the methods that it
// checks. Call it on the path that will be flown, after any rounding. To keep a
// margin inside coverage, shrink the disks before planning.
//
// [Map.Feasible], [Map.MethodI], [Map.MethodII], [Map.Exhaustive],
// [Map.Straight] and [LeastLevel] are the methods of Zhang, Zeng and Zhang,
// "Cellular-Enabled UAV Communication: A Connectivity-Constrained Trajectory
// Optimization Perspective". They need disks, and know nothing of fences. Im, Kim
// and Lee (arXiv 2307.16207) published an optimal method for the same problem;
// what Shortest adds is speed.
//
// The package has one tolerance, [Tolerance], which holds for coordinates and
// radii of up to 10,000 km. It does no I/O.
package planner
