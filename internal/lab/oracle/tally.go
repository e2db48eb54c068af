package oracle

// Tally counts what an oracle has checked and what it has let pass, so that one
// which is too kind can be seen to be.
type Tally struct {
	// Lit counts each service that was lit after each step, and Waived those of
	// them that could then have lost their light with no questions asked.
	Lit, Waived int
	// Outages counts the losses of light. Preempted counts those after which a
	// stronger service had the resource, and PresumedPreempted those for which
	// one only may have.
	Outages, Preempted, PresumedPreempted int
	// Recoveries counts, by the means that the plant offered, the outages that
	// ended under a time limit. One that a repair ended proves nothing, and is left out.
	Recoveries [numMeans]int
}

func (t *Tally) countLit(waived bool) {
	if t.Lit++; waived {
		t.Waived++
	}
}

// Add adds the counts of another run.
func (t *Tally) Add(other Tally) {
	t.Lit += other.Lit
	t.Waived += other.Waived
	t.Outages += other.Outages
	t.Preempted += other.Preempted
	t.PresumedPreempted += other.PresumedPreempted
	for means, count := range other.Recoveries {
		t.Recoveries[means] += count
	}
}
