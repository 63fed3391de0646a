package unionfind

import (
	"slices"

	"github.com/cgmjob/cgmjob/internal/parallel"
)

// redirectAfter is how many times each vertex comes on average before the index is made to give roots.
const redirectAfter = 8

// Joiner makes Sets of a stream of edges, for a caller that needs no numbers on the way. It is then
// free to number one block of edges while it joins the one before, and to let a set's root stand
// for its members, which keeps a dense graph's joins in the cache.
type Joiner struct {
	sets             *Sets
	cores            int
	numbers, waiting []uint32
	// ends counts the ends so far, and redirected those at the last redirection.
	ends, redirected int
}

// NewJoiner returns a joiner for at most about so many vertices. The sets do not depend on the cores.
func NewJoiner(cores int, most int64) *Joiner { return &Joiner{sets: New(most), cores: cores} }

// Allocate takes the memory for all the vertices at once. It spares growing when the bound is close.
func (j *Joiner) Allocate() { j.sets.AllocateOn(j.cores) }

// Vertices lists the vertices so far, in the order in which they came.
func (j *Joiner) Vertices() []int64 { return j.sets.Keys }

// Add joins each two consecutive vertices. On several cores, it suits about 2^17 at a time.
func (j *Joiner) Add(ends []int64) {
	s := j.sets
	j.numbers = slices.Grow(j.numbers[:0], len(ends))[:len(ends)]
	parallel.Do(j.cores, func() {
		if s.AddOn(j.cores/2, ends, j.numbers); j.redirected > 0 {
			j.numbers = dropLoops(j.numbers)
		}
	}, func() { s.JoinOn(j.cores, j.waiting) })
	s.Cover(s.Len(), cap(s.Keys))
	j.numbers, j.waiting = j.waiting, j.numbers
	if j.ends += len(ends); j.ends > redirectAfter*s.Len() && j.ends > 3*j.redirected {
		s.flatten()
		s.Redirect(s.parent)
		j.redirected = j.ends
	}
}

func dropLoops(pairs []uint32) []uint32 {
	n := 0
	for i := 1; i < len(pairs); i += 2 {
		u, v := pairs[i-1], pairs[i]
		if u != v {
			pairs[n], pairs[n+1] = u, v
			n += 2
		}
	}
	return pairs[:n]
}

// Finish returns the sets, to which no vertex can be added.
func (j *Joiner) Finish() *Sets {
	j.sets.JoinOn(j.cores, j.waiting)
	j.sets.Seal()
	return j.sets
}
