package paths

import (
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/search"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/semiring"
	"github.com/cgmjob/cgmjob/partition"
)

// mostSteps stands for any greater amount of searching, so that it cannot ask for too many tasks.
const mostSteps = 1 << 32

// searchEach closes a graph of one region. Unless the pairs cannot be too many, it counts them before it writes any.
func (c closing) searchEach(m *partition.Machine, l regions.Layout) closed {
	l.Unknown.Refuse(m, unknownSource)
	in, sources := eachArgs{Layout: l, Kind: c.Kind, FromAll: c.FromAll}, l.Marked.Rows()
	if c.FromAll {
		sources = l.Vertices
	}
	tasks := int(max(1, min(sources, int64(m.Tasks(min(sources*l.Out.Ends.Rows(), mostSteps), 1)))))
	if sources*(l.Vertices-1) > c.MaxRows {
		c.refuseBeyond(m, int64(countThroughHub.Run(m, 1, in).Pairs))
		// Tasks stop at twice their share of the limit. Only if that leaves it open does each count to the limit.
		for _, in.Most = range []int64{c.MaxRows / int64(max(tasks/2, 1)), c.MaxRows} {
			counted := countPairs.Run(m, tasks, in)
			if c.refuseBeyond(m, int64(counted.Pairs)); counted.Stopped == 0 {
				break
			}
		}
	}
	return searchFromEach.Run(m, tasks, in)
}

type eachArgs struct {
	Layout  regions.Layout
	Kind    semiring.Kind
	FromAll bool
	Most    int64 // pairs that a task need count
}

func (in eachArgs) sources(t *partition.Task) []uint32 {
	if !in.FromAll {
		return in.Layout.Marked.LoadAll(t)
	}
	all := make([]uint32, in.Layout.Vertices)
	for v := range all {
		all[v] = uint32(v)
	}
	return all
}

// each searches from every so-many-th source, since neighbours in the input reach about as much.
func each(t *partition.Task, s *search.Search, sources []uint32, visit func(source uint32, reached []uint32) (more bool)) {
	for i, more := t.Index, true; i < len(sources) && more; i += t.Count {
		t.Check(t.Context().Err())
		s.From(sources[i])
		more = visit(sources[i], s.Order[1:])
		s.Forget()
	}
}

var searchFromEach = partition.Define("closure.search", func(t *partition.Task, in eachArgs, out *closed) {
	s, ids, keep := search.New(search.Unlimited(in.Kind), int(in.Layout.Vertices), nil), in.Layout.IDs.LoadAll(t), out.keeper(t, in.Kind)
	s.Graph = in.Layout.Out.LoadRegion(t, 0)
	each(t, s, in.sources(t), func(source uint32, reached []uint32) bool {
		for _, v := range reached {
			keep(ids[source], ids[v], s.Labels[v])
		}
		return true
	})
})

type counted struct{ Pairs, Stopped partition.Sum }

// withoutWeights is all that counting needs of some lists.
func withoutWeights(t *partition.Task, l regions.Lists) regions.Adjacency {
	return regions.Lists{Start: l.Start, Ends: l.Ends}.LoadRegion(t, 0)
}

var countPairs = partition.Define("closure.count", func(t *partition.Task, in eachArgs, out *counted) {
	s := search.New(search.Unlimited(semiring.Hops), int(in.Layout.Vertices), nil)
	s.Graph = withoutWeights(t, in.Layout.Out)
	each(t, s, in.sources(t), func(_ uint32, reached []uint32) bool {
		if out.Pairs.Add(len(reached)); int64(out.Pairs) > in.Most {
			out.Stopped++
		}
		return out.Stopped == 0
	})
})

// countThroughHub counts some of the pairs with a path through the best connected vertex. Two
// searches thus refuse a graph with a giant component, where counting all pairs would take hours.
var countThroughHub = partition.Define("closure.hub", func(t *partition.Task, in eachArgs, out *counted) {
	s := search.New(search.Unlimited(semiring.Hops), int(in.Layout.Vertices), nil)
	forward, backward := withoutWeights(t, in.Layout.Out), withoutWeights(t, in.Layout.In)
	var hub uint32
	degrees := func(v uint32) int { return len(forward.Of(v)) * len(backward.Of(v)) }
	for v := range uint32(forward.Len()) {
		if degrees(v) > degrees(hub) {
			hub = v
		}
	}
	s.Graph = forward
	s.From(hub)
	below := len(s.Order) - 1
	s.Forget()
	s.Graph = backward
	s.From(hub)
	for _, v := range in.sources(t) {
		if s.Labels[v] != semiring.None {
			out.Pairs.Add(below)
		}
	}
})

// floodEach closes a graph in regions from a few sources, whose floods share their rounds.
func (c closing) floodEach(m *partition.Machine, l regions.Layout) closed {
	l.Unknown.Refuse(m, unknownSource)
	in := harvestArgs{l, c.Kind, make([]regions.State[int64], l.Marked.Rows())}
	var floods []func()
	for row := range l.Marked.Rows() {
		floods = append(floods, func() {
			in.Labels[row] = flood[int64]{Layout: l, Metric: search.Unlimited(c.Kind), Sources: span{row, row + 1}}.run(m, lowerLabels)
		})
	}
	m.Together(floods...)
	return harvest.Run(m, l.Count, in)
}

type harvestArgs struct {
	Layout regions.Layout
	Kind   semiring.Kind
	Labels []regions.State[int64] // for each row of Layout.Marked
}

var harvest = partition.Define("closure.harvest", func(t *partition.Task, in harvestArgs, out *closed) {
	ids, mirrored, keep := in.Layout.IDs.LoadPart(t, t.Index), in.Layout.Mirrored(t), out.keeper(t, in.Kind)
	for row, state := range in.Labels {
		source := sourceID(t, in.Layout, int64(row))
		for v, label := range state.Load(t) {
			if uint64(label) != semiring.None && !mirrored[v] && ids[v] != source {
				keep(source, ids[v], uint64(label))
			}
		}
	}
})
