package regions

import (
	"iter"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/numbering"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/bisection"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/clusters"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// divideBytes is the memory for each vertex of the task that divides a level. A vertex itself
	// takes 4; the rest is for a part's ends and for the graph of the clusters.
	divideBytes = 6
	// heldBytes is the same for each arc, if the task holds them. An arc itself takes 8.
	heldBytes = 12
	// dividePasses are made over the arcs.
	dividePasses = 4
	// clusterBytes is the memory for each cluster, and they share a sixth of the task's.
	clusterBytes = 270
	// A region is made of so many clusters: enough to be even, and no more than make it compact.
	fewestClusters, mostClusters = 16, 4096
	// A cluster that weighs more than a region over heavyShare is scattered.
	heavyShare = 4
)

var ends = partition.DefineMap("regions.ends", func(out []graph.Edge, arcs []Arc) []graph.Edge {
	for i := range arcs {
		out = append(out, graph.Edge{U: arcs[i].U, V: arcs[i].V})
	}
	return out
})

// suffices reports whether one task should divide the level. It reads the arcs for each pass, unless it can hold them.
func (g level) suffices(m *partition.Machine) bool {
	reads := int64(dividePasses)
	if g.canBeHeld(m) {
		reads = 1
	}
	return alone.Streams(m, g.Vertices, divideBytes, reads*g.Arcs.Rows()) && alone.Brief(m, dividePasses*g.Arcs.Rows())
}

func (g level) canBeHeld(m *partition.Machine) bool {
	return g.Arcs.Rows()+g.Vertices*divideBytes/heldBytes <= m.Capacity(heldBytes)
}

// divide places the arcs of a level whose vertices one task can hold, row for row, in three rounds,
// and one more to store a level that was merged.
func divide(m *partition.Machine, g level) partition.Table[placed] {
	if g.Arcs.Rows() == 0 {
		return partition.Table[placed]{}
	}
	if g.Depth > 0 {
		g.Arcs = primitive.Store(m, g.Arcs)
	}
	numbered := numbering.Run(m, ends.Of(g.Arcs), g.Vertices)
	regions := int64(g.Regions)
	clusters := min(max(m.Capacity(6*clusterBytes), fewestClusters*regions), mostClusters*regions)
	found := divideStep.Run(m, 1, divideArgs{g, numbered, g.Total/clusters + 1, g.canBeHeld(m)})
	m.Release(numbered)
	return placedView.Of(placedArgs{g.Arcs, found}, g.Arcs.Parts(), g.Arcs.Rows())
}

type divideArgs struct {
	Graph    level
	Numbered numbering.Graph
	Least    int64 // that a cluster weighs
	Hold     bool
}

// pairs lists the numbered parts, and may be ranged over again and again.
func (in divideArgs) pairs(t *partition.Task) iter.Seq2[int, []uint32] {
	if !in.Hold {
		return in.Numbered.Pairs(t)
	}
	held := make([][]uint32, in.Graph.Arcs.Parts())
	for part, pairs := range in.Numbered.Pairs(t) {
		held[part] = slices.Clone(pairs)
	}
	return slices.All(held)
}

type division struct {
	Clusters partition.Table[uint32] // of each arc's tail, sent to the arc's part
	Spots    partition.Table[spot]   // of each cluster
}

var divideStep = partition.Define("regions.divide", func(t *partition.Task, in divideArgs, out *division) {
	g, parts := in.Graph, in.pairs(t)
	sets := clusters.New(int(in.Numbered.Numbers.IDs.Rows()), uint32(in.Least))
	for part, pairs := range parts {
		if g.Depth == 0 {
			sets.WeighTails(pairs)
			continue
		}
		for arcs := range g.Arcs.ScanPart(t, part) {
			for i := range arcs {
				sets.Weigh(pairs[2*i], arcs[i].Weight)
			}
			pairs = pairs[2*len(arcs):]
		}
	}
	for _, pairs := range parts {
		sets.Grow(pairs)
	}
	for _, pairs := range parts {
		sets.Adopt(pairs)
	}
	coarse, box := sets.Close(g.Total/int64(g.Regions*heavyShare)), out.Clusters.Send(t, g.Arcs.Parts())
	for part, pairs := range parts {
		box.Append(part, coarse.Connect(pairs))
	}
	spots := out.Spots.Keep(t)
	lists, weights := coarse.Graph()
	for cluster, region := range bisection.Divide(&lists, weights, g.Regions) {
		if coarse.Heavy[cluster] {
			region = scattered
		}
		spots.Add(spot(region))
	}
})

type placedArgs struct {
	Arcs     partition.Table[Arc]
	Division division
}

var placedView = partition.DefineView("regions.placed", func(t *partition.Task, in placedArgs, part int, emit func([]placed)) {
	cluster, spots := in.Division.Clusters.LoadPart(t, part), in.Division.Spots.LoadAll(t)
	var batch [partition.BatchRows]placed
	for arcs := range in.Arcs.ScanPart(t, part) {
		for i := range arcs {
			batch[i] = placed{arcs[i], spots[cluster[i]]}
		}
		cluster = cluster[len(arcs):]
		emit(batch[:len(arcs)])
	}
})
