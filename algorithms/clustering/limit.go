package clustering

import (
	"math"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/dendrogram"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// The size of a terminal's cluster at a weight is a sum over all pieces. The ties between terminals are few,
// so every task can work out which terminal leads that cluster. Sorted by leader and weight, the vertices'
// arrivals then show by one prefix sum where each cluster overflows.

// arrival is so many vertices, which join a terminal's cluster at a weight.
type arrival struct{ Terminal, Weight, Vertices int64 }

// skeleton is what the pieces know of each other.
type skeleton struct {
	Terminals int
	Ties      partition.Table[dendrogram.Edge]
	// Arrivals are, in the end, only those with which a cluster overflows.
	Arrivals partition.Table[arrival]
}

// tree has keys in a random order, so a terminal's way up through the merges takes O(log p) steps.
func (s skeleton) tree(t *partition.Task) *dendrogram.Tree {
	keys := make([]int64, s.Terminals)
	for i := range keys {
		keys[i] = int64(keyindex.Mix(int64(i), 0))
	}
	tree := dendrogram.New(keys, 0)
	tree.JoinAll(s.Ties.LoadAll(t))
	return tree
}

// findOverflows takes six rounds, however many clusters are too large.
func findOverflows(m *partition.Machine, p pieces, maxSize int64) skeleton {
	scope := m.Scope()
	found := arriveStep.Run(m, p.Count, arriveArgs{p, maxSize})
	s := skeleton{int(p.Terminals.Rows()), found.Ties, primitive.Evenly(found.Arrivals, m.Tasks(found.Arrivals.Rows(), inputBytes))}
	led := atLeaders.Of(s, s.Arrivals.Parts(), s.Arrivals.Rows())
	s.Arrivals = addArrivals.Run(m, led)
	all := primitive.Union(led, terminalsArriving.Of(s, 1, int64(s.Terminals)))
	_, counted := countArrivals.Storing(m, sortArrivals.Run(m, all, 0))
	s.Arrivals = overflowStep.Run(m, counted.Parts(), overflowArgs{counted, maxSize}).Arrivals
	return partition.Return(scope, s)
}

// cuts returns each terminal's cut.
func (s skeleton) cuts(t *partition.Task) []int64 {
	cuts := make([]int64, s.Terminals)
	for i := range cuts {
		cuts[i] = dendrogram.Uncut
	}
	for _, a := range s.Arrivals.LoadAll(t) {
		cuts[a.Terminal] = a.Weight
	}
	s.tree(t).Spread(cuts)
	return cuts
}

type arriveArgs struct {
	Pieces  pieces
	MaxSize int64
}

type arrived struct {
	Ties     partition.Table[dendrogram.Edge]
	Arrivals partition.Table[arrival]
}

var arriveStep = partition.Define("cluster.arrivals", func(t *partition.Task, in arriveArgs, out *arrived) {
	tree, _, terminals := in.Pieces.grow(t)
	out.Ties.Put(t, tree.Ties)
	arrivals := out.Arrivals.Keep(t)
	for i := range terminals {
		if int(terminals[i].Piece) == t.Index {
			arrivals.Add(arrival{int64(i), math.MaxInt64, 1})
		}
	}
	for _, m := range tree.Merges {
		// Once this piece alone overfills a cluster, later arrivals change nothing.
		if int(m.Parent) < len(terminals) && int64(m.Offset) <= in.MaxSize {
			arrivals.Add(arrival{int64(m.Parent), m.Weight, int64(m.Size)})
		}
	}
})

// atLeaders gives each arrival to the terminal that leads the cluster at its weight.
var atLeaders = partition.DefineView("cluster.leaders", func(t *partition.Task, in skeleton, part int, emit func([]arrival)) {
	up := make([]*dendrogram.Merge, in.Terminals)
	merges := in.tree(t).Merges
	for i := range merges {
		up[merges[i].Child] = &merges[i]
	}
	for arrivals := range in.Arrivals.ScanPart(t, part) {
		for i := range arrivals {
			for a := &arrivals[i]; up[a.Terminal] != nil && up[a.Terminal].Weight >= a.Weight; {
				a.Terminal = int64(up[a.Terminal].Parent)
			}
		}
		emit(arrivals)
	}
})

// terminalsArriving is an arrival for each merge of two terminals' clusters, given all that arrives at each leader.
var terminalsArriving = partition.DefineView("cluster.merges", func(t *partition.Task, in skeleton, _ int, emit func([]arrival)) {
	sizes := make([]int64, in.Terminals)
	for _, total := range in.Arrivals.LoadAll(t) {
		sizes[total.Terminal] = total.Vertices
	}
	var arrivals []arrival
	for _, m := range in.tree(t).Merges {
		arrivals = append(arrivals, arrival{int64(m.Parent), m.Weight, sizes[m.Child]})
		sizes[m.Parent] += sizes[m.Child]
	}
	emit(arrivals)
})

// countedArrival has the size of the cluster before it.
type countedArrival struct {
	arrival
	Before int64
}

func terminalOf(a *arrival) int64 { return a.Terminal }

var (
	addArrivals   = primitive.DefineReduce("cluster.totals", terminalOf, func(into, later *arrival) { into.Vertices += later.Vertices })
	sortArrivals  = primitive.DefineSort("cluster.by-weight", func(a *arrival) primitive.Key { return primitive.Key{a.Terminal, ^a.Weight} })
	countArrivals = primitive.DefinePrefix("cluster.growth", primitive.Fold[arrival, int64, countedArrival]{
		Segment: terminalOf,
		Of:      func(a *arrival) int64 { return a.Vertices },
		Combine: func(earlier, later int64) int64 { return earlier + later },
		Emit: func(a *arrival, before *int64) countedArrival {
			if before == nil {
				return countedArrival{arrival: *a}
			}
			return countedArrival{*a, *before}
		},
	})
)

type overflowArgs struct {
	Arrivals partition.Table[countedArrival]
	MaxSize  int64
}

var overflowStep = partition.Define("cluster.overflows", func(t *partition.Task, in overflowArgs, out *arrived) {
	kept := out.Arrivals.Keep(t)
	for arrivals := range in.Arrivals.Scan(t) {
		for _, a := range arrivals {
			if a.Before <= in.MaxSize && in.MaxSize < a.Before+a.Vertices {
				kept.Add(a.arrival)
			}
		}
	}
})
