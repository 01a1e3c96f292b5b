package planner

import (
	"context"
	"math"
	"slices"
)

// outageGraph holds the points at which a route may bend. Each belongs to a
// site: a disk of the tube, or an uncovered point, which counts as a disk of
// radius 0. Legs are tried between points of the same or of linked sites.
//
// The centres of the disks are among the points, and the links join whatever
// tolerated gaps can join, so in open space the graph holds a route if there is
// one. The other points make it short, or take it past fences.
type outageGraph struct {
	*outageProblem
	tube   *outageTube
	index  *diskIndex // of the tube's disks, which are the first sites
	sites  []outageSite
	points []outagePoint
	near   []int // scratch space
}

type outageSite struct {
	Disk
	points, links []int32
	// escape is the least that an outage must go on for from an uncovered point.
	escape float64
}

type outagePoint struct {
	at   Point
	site int32
}

// The first two points of every graph.
const outageStart, outageGoal = 0, 1

func (p *outageProblem) newGraph(ctx context.Context, t *outageTube) (*outageGraph, error) {
	g := &outageGraph{outageProblem: p, tube: t, index: newDiskIndex(t.disks)}
	for _, d := range t.disks {
		g.sites = append(g.sites, outageSite{Disk: d})
	}
	ends := p.ends()
	g.addAnchor(p.From)
	g.addAnchor(p.To)
	for i, end := range ends {
		g.surround(int32(i), end.reach)
	}
	for i := range t.disks {
		g.addDiskPoints(i)
	}
	if err := g.linkDisks(ctx); err != nil {
		return nil, err
	}
	anchors, err := g.fenceAnchors(ctx)
	if err != nil {
		return nil, err
	}
	for _, at := range anchors {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		g.surround(g.addAnchor(at), 0)
	}
	g.linkUncovered()
	return g, nil
}

func (g *outageGraph) add(site int, at Point) int32 {
	id := int32(len(g.points))
	g.points = append(g.points, outagePoint{at, int32(site)})
	g.sites[site].points = append(g.sites[site].points, id)
	return id
}

func (g *outageGraph) covered(point int32) bool { return int(g.points[point].site) < len(g.tube.disks) }

func (g *outageGraph) addIfAllowed(site int, at Point) {
	if g.fences.allowsPoint(at) {
		g.add(site, at)
	}
}

// exposed reports whether a point of a disk's rim is in the tube, and on the
// edge of coverage.
func (g *outageGraph) exposed(site int, at Point) bool {
	if g.tube.distance(site, at) > g.tube.width {
		return false
	}
	for begin, end := range g.index.tree.inBox(box{at, at}) {
		for _, d := range g.index.disks[begin:end] {
			if d.holds(at, -10*Tolerance) {
				return false
			}
		}
	}
	return true
}

func (g *outageGraph) addIfExposed(site int, at Point) {
	if g.exposed(site, at) {
		g.addIfAllowed(site, at)
	}
}

// addAnchor adds a point that is not derived from a disk.
func (g *outageGraph) addAnchor(at Point) int32 {
	if slot := g.index.deepest(at); slot >= 0 {
		return g.add(int(g.index.ids[slot]), at)
	}
	escape := at.Dist(g.To)
	if d, found := g.nearestDisk(at, g.Outage.Distance); found {
		escape = min(escape, d.Center.Dist(at)-d.Radius)
	}
	g.sites = append(g.sites, outageSite{Disk: Disk{Center: at}, escape: escape - 2*Tolerance})
	return g.add(len(g.sites)-1, at)
}

// surround joins an anchor to the disks that it can hop to, with points where
// they are nearest and, from an uncovered end, at its reach. The many anchors
// of fences have a reach of 0, and share points that are nearly the nearest.
func (g *outageGraph) surround(anchor int32, reach float64) {
	at, site := g.points[anchor].at, int(g.points[anchor].site)
	g.near = g.index.within(at, g.Outage.Distance+Tolerance, g.near[:0])
	outside := slices.DeleteFunc(g.near, func(i int) bool { return g.sites[i].Contains(at) })
	for _, i := range g.nearestAllRound(Disk{Center: at}, outside) {
		g.link(site, i)
		if reach == 0 {
			d := g.sites[i].Disk
			g.addLanding(i, at, min(d.Radius, d.Center.Dist(at)-d.Radius)/16)
			continue
		}
		g.addLanding(i, at, 0)
		if !g.covered(anchor) {
			if first, last, ok := g.sites[i].rimCrossings(Disk{at, reach}); ok {
				g.addIfExposed(i, first)
				g.addIfExposed(i, last)
			}
		}
	}
}

// addLanding adds the point of a disk that is nearest to from, and one so far
// behind it that flying there and back out is a recovery. A point that
// the disk already has will do instead, if it is closer than spare.
func (g *outageGraph) addLanding(site int, from Point, spare float64) {
	d := g.sites[site].Disk
	out := from.sub(d.Center).direction()
	rim := d.Center.add(out.scale(d.Radius))
	known := func(id int32) bool {
		at := g.points[id].at
		return at.Dist(rim) < spare && at.Dist(from) < rim.Dist(from)+spare/8
	}
	if !slices.ContainsFunc(g.sites[site].points, known) && g.exposed(site, rim) {
		g.addIfAllowed(site, rim)
		if g.Outage.Recovery > 0 {
			g.addIfAllowed(site, rim.sub(out.scale(min(g.Outage.Recovery/2, 2*d.Radius))))
		}
	}
}

// addDiskPoints adds a disk's centre and its points nearest to the guide.
func (g *outageGraph) addDiskPoints(site int) {
	d := g.sites[site].Disk
	g.addIfAllowed(site, d.Center)
	for _, leg := range g.tube.legs[site] {
		if at := d.Center.nearestOnSegment(g.tube.leg(leg)); d.Contains(at) {
			g.addIfAllowed(site, at)
		}
	}
}

// outageSlants are the directions of the longest tolerated hops that are tried
// between two disks, as fractions of the most slanted one.
var outageSlants = [...]float64{0, -0.4, 0.4, -0.8, 0.8}

// addHops adds the ends of hops from one disk to another: the shortest, and on
// either side of it a few of the longest tolerated, which cut a corner best.
func (g *outageGraph) addHops(i, j int) {
	a, b, hop := g.sites[i].Disk, g.sites[j].Disk, g.Outage.Distance
	dist, touch := a.Center.Dist(b.Center), a.Radius+b.Radius
	if g.tube.width == 0 || dist <= math.Abs(a.Radius-b.Radius) {
		return
	}
	if dist > touch {
		spare := (hop - dist + touch) / 4
		g.addLanding(i, b.Center, spare)
		g.addLanding(j, a.Center, spare)
	} else if first, last, ok := a.rimCrossings(b); ok {
		g.addIfExposed(i, first)
		g.addIfExposed(i, last)
	}
	axis := b.Center.sub(a.Center).scale(hop / dist)
	widest := math.Acos(min(1, max(0.4, (dist*dist+hop*hop-touch*touch)/(2*dist*hop))))
	for _, slant := range outageSlants {
		sin, cos := math.Sincos(slant * widest)
		step := axis.scale(cos).add(axis.turnedLeft().scale(sin))
		first, last, ok := a.rimCrossings(Disk{b.Center.sub(step), b.Radius})
		if !ok {
			continue
		}
		for _, from := range [...]Point{first, last} {
			if to := from.add(step); step.dot(from.sub(a.Center)) >= 0 && step.dot(to.sub(b.Center)) <= 0 {
				g.addIfExposed(i, from)
				g.addIfExposed(j, to)
			}
		}
	}
}
