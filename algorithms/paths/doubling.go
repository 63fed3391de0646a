package paths

import (
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/culprit"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/semiring"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// mergeBytes is the memory for each cell that an owner takes in: the table, and then two counts.
	mergeBytes = cellBytes + 2*(keyindex.BytesPerKey+24)
	// The stride is squared once that takes no more terms than so many times the cells moved since it last was.
	patience = 4
	// A wave has so many terms, unless the matrices are larger still, or the result must be smaller.
	waveTerms = 1 << 28
)

// progress is the state of the doubling.
type progress struct {
	Now merged
	// Moved counts the cells that were moved since the stride last doubled.
	Moved int64
}

// multiply closes any graph by matrix products.
//
// Each pass multiplies the window by the stride, which gives the paths of the next s lengths. So
// every path is counted once, as Total needs. The pass also squares the stride and doubles the
// window, unless that would cost much more than the passes since it last did. A deep, thin graph
// thus takes O(log depth) passes, and a shallow one with hubs is spared a dense square.
func (c closing) multiply(m *partition.Machine, arcs partition.Table[regions.Arc]) closed {
	scope := m.Scope()
	if !c.FromAll {
		refuseUnknown(m, arcs, c.Sources)
	}
	start := startArgs{c, arcs, m.Tasks(arcs.Rows()+c.Sources.Rows(), mergeBytes)}
	first := c.merge(m, startCells.Run(m, max(arcs.Parts(), c.Sources.Parts()), start).Cells, true)
	scope.Keep(first)
	last := partition.Loop(m, progress{Now: first}, func(p *progress) bool {
		join := measure(m, p.Now)
		if c.refuseBeyond(m, int64(join.LeastPairs)); join.Gains == 0 {
			return false
		}
		p.Moved += p.Now.Cells.Rows()
		square := int64(join.Squares) <= min(patience*p.Moved, max(c.MaxRows, patience*arcs.Rows()))
		if square {
			p.Moved = 0
		}
		p.Now = c.extend(m, p.Now.Cells, join.route(m, p.Now.Cells, square))
		return p.Now.News > 0
	})
	return keepKnown.Run(m, max(last.Now.Cells.Parts(), 1), mergeArgs{Cells: last.Now.Cells, Kind: c.Kind})
}

// whole is all of a product's terms, as a fraction.
const whole = 1 << 32

// wave is the state of a product of which some fraction is done.
type wave struct {
	Next merged
	Done uint64
}

// extend makes a product, and adds it to the cells. A dense product has many more terms than pairs,
// so it goes in waves, after each of which the pairs are counted.
func (c closing) extend(m *partition.Machine, cells partition.Table[cell], f factors) merged {
	return partition.Loop(m, wave{Next: merged{Cells: cells}}, func(w *wave) bool {
		cells := w.Next.Cells
		terms := min(f.Terms, max(cells.Rows(), min(c.MaxRows, waveTerms)))
		in := productArgs{f, cells, c.Kind, w.Done, whole, m.Tasks(cells.Rows()+terms, mergeBytes)}
		if terms < f.Terms {
			in.To = min(w.Done+uint64(float64(terms)/float64(f.Terms)*whole)+1, whole)
		}
		w.Next, w.Done = c.merge(m, product.Run(m, max(f.Left.Parts(), in.Owners), in).Cells, in.To == whole), in.To
		return in.To < whole
	}).Next
}

func (c closing) merge(m *partition.Machine, sent partition.Table[cell], last bool) merged {
	tasks := m.TasksFor(sent.Parts(), sent.Largest(), mergeBytes)
	out := mergeCells.Run(m, tasks, mergeArgs{sent, c.Kind, last, m.Tasks(2*sent.Rows(), middleBytes)})
	m.Release(sent)
	c.refuseBeyond(m, int64(out.Pairs))
	return out
}

type startArgs struct {
	Closing closing
	Arcs    partition.Table[regions.Arc]
	Owners  int
}

type sentCells struct{ Cells partition.Table[cell] }

// From all vertices, the first window is the arcs. From sources, it is their paths without arcs.
var startCells = partition.Define("closure.start", func(t *partition.Task, in startArgs, out *sentCells) {
	sums := newCombiner(t, out.Cells, in.Owners, in.Closing.Kind)
	for arcs := range in.Arcs.Scan(t) {
		for _, a := range arcs {
			if in.Closing.Kind == semiring.Hops {
				a.Weight = 1
			}
			if a.U == a.V {
				continue
			}
			if sums.add(a.U, a.V, stride, uint64(a.Weight)); in.Closing.FromAll {
				sums.add(a.U, a.V, gained, uint64(a.Weight))
			}
		}
	}
	for sources := range in.Closing.Sources.Scan(t) {
		for _, v := range sources {
			sums.add(v, v, window, 0)
		}
	}
	sums.flush()
})

type mergeArgs struct {
	Cells partition.Table[cell]
	Kind  semiring.Kind
	// After the Last wave of a product, the cells are settled, and their ends counted by so many Owners.
	Last   bool
	Owners int
}

type merged struct {
	Cells       partition.Table[cell]
	Middles     partition.Table[middle]
	Pairs, News partition.Sum
}

var mergeCells = partition.Define("closure.merge", func(t *partition.Task, in mergeArgs, out *merged) {
	table, ring := newCellTable(int(in.Cells.Expected(t))), in.Kind.Ring()
	for cells := range in.Cells.Scan(t) {
		for i := range cells {
			c := &cells[i]
			sum := table.at(c.Src, c.Dst)
			for x := range matrices {
				if c.has(x) {
					sum.add(x, c.Labels[x], ring)
				}
			}
		}
	}
	for i := range table.cells {
		c := &table.cells[i]
		if c.Src == c.Dst {
			c.Labels[window] = ring.One // however often the source was listed
		}
		if in.Last && c.settle(ring) {
			out.News++
		}
		if c.has(known) || c.has(gained) {
			out.Pairs++
		}
	}
	if out.Cells.Put(t, table.cells); in.Last {
		sendMiddles(table.cells, out.Middles.Send(t, in.Owners), in.Owners)
	}
})

var keepKnown = partition.Define("closure.pairs", func(t *partition.Task, in mergeArgs, out *closed) {
	keep := out.keeper(t, in.Kind)
	for cells := range in.Cells.Scan(t) {
		for i := range cells {
			if c := &cells[i]; c.has(known) {
				keep(c.Src, c.Dst, c.Labels[known])
			}
		}
	}
})

// mention is a vertex, and whether the graph has it.
type mention struct {
	Vertex  int64
	InGraph bool
}

var (
	mentionEnds = partition.DefineMap("closure.ends", func(out []mention, arcs []regions.Arc) []mention {
		for _, a := range arcs {
			out = append(out, mention{a.U, true}, mention{a.V, true})
		}
		return out
	})
	mentionSources = partition.DefineEach("closure.sources", func(v *int64) mention { return mention{Vertex: *v} })
	mentions       = primitive.DefineReduce("closure.mentions", func(v *mention) int64 { return v.Vertex }, func(into, later *mention) {
		into.InGraph = into.InGraph || later.InGraph
	})
	blameUnknown = partition.Define("closure.unknown", func(t *partition.Task, in partition.Table[mention], out *culprit.Vertex) {
		for vertices := range in.Scan(t) {
			for _, v := range vertices {
				if !v.InGraph {
					out.Blame(v.Vertex)
				}
			}
		}
	})
)

func refuseUnknown(m *partition.Machine, arcs partition.Table[regions.Arc], sources partition.Table[int64]) {
	all := mentions.Run(m, primitive.Union(mentionEnds.Expanding(arcs, 2), mentionSources.Of(sources)))
	blameUnknown.Run(m, all.Parts(), all).Refuse(m, unknownSource)
}
