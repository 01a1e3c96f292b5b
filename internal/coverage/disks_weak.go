package coverage

// Crowdsourced is a Map that may rest on weak sites: those known from few
// samples, or not seen for years.
type Crowdsourced interface {
	// WithoutWeakSites returns the same map without them, or nil if it has none.
	WithoutWeakSites() Map
}

// WithoutWeakSites implements Crowdsourced.
func (d *Disks) WithoutWeakSites() Map {
	if d.towers.Summary().WeakSites == 0 {
		return nil
	}
	firm := *d
	firm.firmOnly = true
	return &firm
}

func (d *Disks) leavesOut(site int) bool { return d.firmOnly && d.towers.Weak(site) }
