package route

// candidate is something, such as a step, that waits its turn.
type candidate struct {
	cost  cost
	index int32
}

// before breaks a tie in favour of the earlier step. Steps are made in the
// order of the graph's arcs, so the same database gives the same route.
func (c *candidate) before(other *candidate) bool {
	if c.cost.held == other.cost.held && c.cost.weight != other.cost.weight {
		return c.cost.weight < other.cost.weight // nearly always
	}
	return c.cost.less(other.cost) || c.cost == other.cost && c.index < other.index
}

// queue is a binary heap. That of container/heap would allocate at each push.
type queue []candidate

func (q *queue) push(c candidate) {
	*q = append(*q, c)
	q.rise(len(*q)-1, c)
}

// pop sinks the hole at the top all the way, and fills it with the last
// candidate, which seldom has far to rise.
func (q *queue) pop() candidate {
	h := *q
	first, end := h[0], len(h)-1
	hole := 0
	for child := 1; child < end; child = 2*hole + 1 {
		if child+1 < end && h[child+1].before(&h[child]) {
			child++
		}
		h[hole], hole = h[child], child
	}
	q.rise(hole, h[end])
	*q = h[:end]
	return first
}

// rise places c at the hole or above it.
func (q *queue) rise(hole int, c candidate) {
	h := *q
	for hole > 0 && c.before(&h[(hole-1)/2]) {
		h[hole], hole = h[(hole-1)/2], (hole-1)/2
	}
	h[hole] = c
}
