package chains

import (
	"iter"

	"github.com/cgmjob/cgmjob/internal/bit"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

const (
	// rulerGap is the mean length of the stretches of a long list that are walked side by side.
	rulerGap = 64
	// group is how many nodes take a step together, so that their cache misses overlap.
	group = 512

	none = keyindex.Missing
)

// segment is a run of elements. Its anchor is the first with the least key, and a segment is
// placed by placing its anchor.
type segment[N number] struct {
	In, Out, Key   N
	Length, Anchor N
}

// node is a segment in a task. All that a step along a list touches shares a cache line.
type node[N number] struct {
	segment[N]
	next  uint32
	owner uint32 // the node that absorbed this one, or itself
	at    N      // where this node's first anchor lies in its owner
}

type nodes[N number] []node[N]

func (s nodes[N]) fetchAhead(indices []uint32, start int) {
	prefetch.Rows(s, prefetch.Ahead(indices, start), uintptr(raw.Size[node[N]]()-1))
}

// absorbNext extends a node over the one after it. That one's Length becomes its offset.
func (s nodes[N]) absorbNext(v uint32) {
	head := &s[v]
	next := &s[head.next]
	offset := head.Length
	head.Anchor += N(bit.If(next.Key < head.Key)) * (offset + next.Anchor - head.Anchor)
	head.Out, head.Key, head.Length, head.next = next.Out, min(head.Key, next.Key), offset+next.Length, next.next
	next.owner, next.at, next.Length = v, next.at+offset, offset
}

// splice makes one node of each run absorb the others, and returns those nodes.
//
// Heads and evenly spaced rulers first advance side by side, each up to the next ruler. Only the
// rulers are then walked one at a time.
func (s nodes[N]) splice(follows []uint8) (runs []uint32) {
	s.walkToRulers(follows)
	runs, heads := make([]uint32, len(s)), 0
	for v, is := range follows {
		runs[heads] = uint32(v)
		heads += int(1 - is)
	}
	runs = runs[:heads]
	for _, v := range runs {
		s.walkToEnd(v)
	}
	// What the heads leave is rings.
	for v, is := range follows {
		if int(is)&bit.If(s[v].owner == uint32(v)) == 1 {
			s.walkToEnd(uint32(v))
			runs = append(runs, uint32(v))
		}
	}
	return runs
}

func (s nodes[N]) walkToRulers(follows []uint8) {
	goesOn := func(next uint32) int { return bit.If(next != none) & bit.If(next%rulerGap != 0) }
	var walkers, nexts [group]uint32
	for v, walking := uint32(0), 0; int(v) < len(s) || walking > 0; {
		for ; int(v) < len(s) && walking < group; v++ {
			walkers[walking], nexts[walking] = v, s[v].next
			walking += (int(1-follows[v]) | bit.If(v%rulerGap == 0)) & goesOn(s[v].next)
		}
		wave := walking
		walking = 0
		for i, walker := range walkers[:wave] {
			if i%prefetch.Step == 0 {
				s.fetchAhead(nexts[:wave], i)
			}
			s.absorbNext(walker)
			walkers[walking], nexts[walking] = walker, s[walker].next
			walking += goesOn(s[walker].next)
		}
	}
}

func (s nodes[N]) walkToEnd(v uint32) {
	for s[v].next != none && s[v].next != v {
		s.absorbNext(v)
	}
}

// pieces lists where the nodes [from, to) lie in their runs, in batches. A run goes by its next.
func (s nodes[N]) pieces(from, to int, space *[partition.BatchRows]piece[N]) iter.Seq[[]piece[N]] {
	return func(yield func([]piece[N]) bool) {
		for ; from < to; from += len(space) {
			batch := space[:min(len(space), to-from)]
			if s.locate(batch, from); !yield(batch) {
				return
			}
		}
	}
}

func (s nodes[N]) locate(pieces []piece[N], first int) {
	for i := range pieces {
		v := &s[first+i]
		run, offset := &s[v.owner], v.at
		if run.owner != v.owner { // A ruler took it, and a head took the ruler.
			run, offset = &s[run.owner], offset+run.Length
		}
		pieces[i] = piece[N]{offset - run.Anchor, run.next}
	}
}

// Order is Rank within one task, for the elements 0..n-1. Next gives the element after one, or
// None. It returns the elements list by list, and then ring by ring. It takes 41 bytes for each.
func Order(n int, next func(element int) int64) []uint32 {
	s, follows := nodes[int32](raw.Make[node[int32]](n)), make([]uint8, n)
	for v := range s {
		if s[v].Length, s[v].next, s[v].owner = 1, uint32(next(v)), uint32(v); s[v].next != none {
			follows[s[v].next] = 1
		}
	}
	// From here on, a run's next is its position.
	var placed uint32
	for _, v := range s.splice(follows) {
		s[v].next, placed = placed, placed+uint32(s[v].Length)
	}
	order, v := raw.Make[uint32](n), uint32(0)
	for pieces := range s.pieces(0, n, new([partition.BatchRows]piece[int32])) {
		for _, p := range pieces {
			order[p.Run+uint32(p.Offset)] = v
			v++
		}
	}
	return order
}
