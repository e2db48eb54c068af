package ted

// slab stores values under small numbers, and gives a removed value's number
// to a later one.
type slab[Index ~int32, T any] struct {
	values []T
	spare  []Index
}

// at returns a pointer that holds until the next add.
func (s *slab[Index, T]) at(i Index) *T { return &s.values[i] }

func (s *slab[Index, T]) add(value T) Index {
	if last := len(s.spare) - 1; last >= 0 {
		i := s.spare[last]
		s.spare = s.spare[:last]
		s.values[i] = value
		return i
	}
	s.values = append(s.values, value)
	return Index(len(s.values) - 1)
}

func (s *slab[Index, T]) remove(i Index) {
	var zero T
	s.values[i] = zero
	s.spare = append(s.spare, i)
}
