package ted

const pageSize = 32

// slab stores values under small numbers, and gives a removed value's number
// to a later one. It grows by pages: the hundreds of databases of a lab would
// otherwise all copy themselves, again and again, while it converges.
type slab[Index ~int32, T any] struct {
	pages []*[pageSize]T
	size  Index // above every number given out
	spare []Index
}

func (s *slab[Index, T]) at(i Index) *T { return &s.pages[uint32(i)/pageSize][uint32(i)%pageSize] }

func (s *slab[Index, T]) add(value T) Index {
	i := s.size
	if last := len(s.spare) - 1; last >= 0 {
		i, s.spare = s.spare[last], s.spare[:last]
	} else if s.size++; i%pageSize == 0 {
		s.pages = append(s.pages, new([pageSize]T))
	}
	*s.at(i) = value
	return i
}

func (s *slab[Index, T]) remove(i Index) {
	var zero T
	*s.at(i) = zero
	s.spare = append(s.spare, i)
}
