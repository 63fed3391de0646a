// Package regions lays a graph out among tasks so that neighbours stay together.
//
// No practical method finds distances or levels in a number of steps that is independent of a
// graph's depth. But a task that holds a whole neighbourhood can take thousands of those steps in
// one round. Rounds then count only how often a path passes from one task to another.
//
// Each arc lies in exactly one region, and a task takes one region. A vertex has a copy in every
// region that has one of its arcs, so a hub is split like any other vertex on a border. One copy is
// its home, and the others are mirrors. A region is thus a plain graph on 0..n-1, with links
// between homes and mirrors. This is the vertex cut of Gonzalez et al., "PowerGraph" (2012).
package regions

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/census"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/culprit"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/numbering"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/arclists"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
)

// PartBytes is the memory for each arc in a part of Lay's input.
const PartBytes = numbering.PartBytes

// Arc leads from U to V. What its Weight means is up to the caller.
type Arc struct{ U, V, Weight int64 }

// Unweighted makes arcs of edges.
var Unweighted = partition.DefineEach("regions.unweighted", func(e *graph.Edge) Arc { return Arc{U: e.U, V: e.V} })

// Options say what a layout is for.
type Options struct {
	// Vertices is about the most that there are. With 0, Lay takes a round to [Count] them.
	Vertices int64
	// Weights keeps the weights, Reverse also builds Layout.In, and Undirected lists each arc in Out under both ends.
	Weights, Reverse, Undirected bool
	// VertexBytes is the memory that the caller's steps need for each copy, beside the lists.
	VertexBytes int
	// Marked are vertices to be found, for Layout.Marked.
	Marked partition.Table[int64]
}

// Layout is a graph in regions. Its tables are stored, with a part for each region. Steps that
// read it run on Count tasks.
type Layout struct {
	Count int
	// Vertices is the exact number of distinct vertices.
	Vertices int64
	// IDs has the vertex that each copy stands for.
	IDs     partition.Table[int64]
	Out, In Lists
	// Homes has a link from each mirror to its home, and Mirrors the same links the other way.
	Homes, Mirrors partition.Table[Link]
	// Marked has the home of each vertex of Options.Marked, once. Unknown blames those that no arc has.
	Marked  partition.Table[uint32]
	Unknown culprit.Vertex
}

// Link joins the copy Vertex to the copy Remote of another Region.
type Link struct{ Vertex, Region, Remote uint32 }

// Adjacency is one region's arcs.
type Adjacency = arclists.Lists

// Lists are the stored arcs of all regions.
type Lists struct {
	Start, Ends partition.Table[uint32]
	Weights     partition.Table[int64]
}

// Load returns the arcs of the task's region.
func (l Lists) Load(t *partition.Task) Adjacency { return l.LoadRegion(t, t.Index) }

// LoadRegion returns the arcs of any region.
func (l Lists) LoadRegion(t *partition.Task, region int) Adjacency {
	return Adjacency{Start: l.Start.LoadPart(t, region), Ends: l.Ends.LoadPart(t, region), Weights: l.Weights.LoadPart(t, region)}
}

// Size is the number of copies in the task's region. It reads no table.
func (l Layout) Size(t *partition.Task) int { return int(rowsOf(l.IDs.Starts(t), t.Index)) }

// Mirrored tells which copies in the task's region are mirrors.
func (l Layout) Mirrored(t *partition.Task) []bool {
	mirrored := make([]bool, l.Size(t))
	for links := range l.Homes.ScanPart(t, t.Index) {
		for _, link := range links {
			mirrored[link.Vertex] = true
		}
	}
	return mirrored
}

// Lay divides arcs among regions of about equal size, whatever the degrees. Self-loops and
// repeats are kept. It reads the arcs up to five times. A graph that fits one task is one region, after one round.
//
// Vertices merge with their neighbours, level by level, until one task has room for 6 bytes for
// each, and the arcs are few enough for it to pass over four times. That task grows them into clusters of a bounded size, and divides the graph of the clusters.
// An arc goes where its tail's cluster goes. A cluster that is too heavy for that is a hub, or has a
// small diameter, so its arcs are dealt out to all regions in turn.
//
// It takes 7 rounds. If there are levels, each of O(log p) takes 5, and they take 3 more in all. Each moves O(N/p) rows per task.
func Lay(m *partition.Machine, arcs partition.Table[Arc], o Options) Layout {
	scope := m.Scope()
	if o.Vertices == 0 && !o.Fits(m, arcs.Rows()) {
		o.Vertices = Count(m, arcs)
	}
	count := 1
	if !o.Fits(m, arcs.Rows()) {
		count = m.Tasks(arcs.Rows(), (o.arcBytes()+2*o.copyBytes())*5/4)
	}
	if count > 1 {
		arcs = partition.Return(scope, route(m, arcs, o.Vertices, count))
	}
	return partition.Return(scope, build(m, arcs, o, count))
}

// Fits reports whether so many arcs make one region.
func (o Options) Fits(m *partition.Machine, arcs int64) bool {
	ends := int64(o.copyBytes()) * o.copies(arcs, 1)
	return alone.Fits(m, arcs, o.arcBytes()+int(ends/max(arcs, 1))+1)
}

// copies is the most that so many regions can have.
func (o Options) copies(arcs int64, count int) int64 {
	if o.Vertices == 0 {
		return 2 * arcs
	}
	return min(2*arcs, o.Vertices*int64(count))
}

// arcBytes is the memory for an arc as it is received, and for its places in the lists.
func (o Options) arcBytes() int {
	listed := 1
	if o.Reverse || o.Undirected {
		listed++
	}
	if o.Weights {
		return 16 + 12*listed
	}
	return 8 + 4*listed
}

func (o Options) copyBytes() int { return max(keyindex.BytesPerKey, o.VertexBytes+8) }

type counted struct{ Vertices census.Sketch }

var countStep = partition.Define("regions.count", func(t *partition.Task, arcs partition.Table[Arc], out *counted) {
	for batch := range arcs.Scan(t) {
		for i := range batch {
			out.Vertices.Observe(batch[i].U)
			out.Vertices.Observe(batch[i].V)
		}
	}
})

// Count returns about the most vertices that the arcs have, in one round.
func Count(m *partition.Machine, arcs partition.Table[Arc]) int64 {
	out := countStep.Run(m, min(max(arcs.Parts(), 1), m.Tasks(arcs.Rows(), 8)), arcs)
	return min(out.Vertices.Most(), 2*arcs.Rows())
}

// rowsOf is the size of one part of a table with these Starts.
func rowsOf(starts []int64, part int) int64 {
	if part+1 >= len(starts) {
		return 0
	}
	return starts[part+1] - starts[part]
}
