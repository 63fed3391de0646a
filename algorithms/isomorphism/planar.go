package isomorphism

import (
	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/canon"
	"github.com/cgmjob/cgmjob/internal/budget"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// PlanarBytes is the memory for each edge in a part of [ClassifyPlanar]'s input. Pass it to
// [partition.Machine.Tasks] for the number of parts.
func PlanarBytes() int { return 160 }

// PlanarGraph is a connected component, named by its smallest vertex.
type PlanarGraph struct {
	Graph int64
	Class int64 // the smallest isomorphic graph
	// Fingerprint is the first half of the SHA-256 of the edges under the canonical numbers. Each is
	// two big-endian uint32s, the smaller first, and they ascend. It depends on the shape alone, and is
	// the same in every release. It cannot be compared with the fingerprint of a [Tree].
	Fingerprint Fingerprint
	NonPlanar   bool // then it has no Class and no Fingerprint
}

// PlanarVertex is a vertex's place in its graph.
type PlanarVertex struct {
	Vertex, Graph int64
	// Number counts from 0 in each graph, and is -1 in one that is not planar. Isomorphic graphs have
	// the same edges under it.
	Number int64
}

// PlanarClasses is ClassifyPlanar's result. Its tables are in no useful order, and their Rows() are exact.
type PlanarClasses struct {
	Graphs           partition.Table[PlanarGraph]
	Vertices         partition.Table[PlanarVertex]
	Count, NonPlanar int64 // of classes, and of the graphs that have none
}

// ClassifyPlanar finds which planar components of a graph are isomorphic, and how. A mirror image
// is isomorphic. Repeated edges are merged, and a self-loop only makes its vertex exist. The result
// is the same for any number of partitions. The edges are read three times.
//
// Each component is numbered in one task, and one that is too large for that ends the job. Graphs
// that share a fingerprint are then compared edge by edge, so that classes are certain. It takes the
// O(log p) rounds of [connectivity.Label] and at most 12 more, each of which moves O(N/p) rows per task
// and one component. See Miller and Reif, "Parallel tree contraction, part 2" (1991), §4 and §5.
func ClassifyPlanar(m *partition.Machine, edges partition.Table[graph.Edge]) PlanarClasses {
	scope := m.Scope()
	components := connectivity.Label(m, edges)
	sorted := primitive.Store(m, byComponent.Distinct(m, withComponent.Run(m, edges, components.Members), 0))
	requireFit(m, sorted, components)
	scope.Keep(sorted)
	layout := primitive.Spread(m, sorted.Rows(), formShareBytes)
	found := numberGraphs.Run(m, layout.Parts, sortedGraphs{sorted, layout, m.Tasks(sorted.Rows(), formBytes)})
	scope.Keep(found)
	classes := compareForms.Run(m, max(found.Forms.Heads.Parts(), 1), found.Forms)
	m.Release(found.Forms)
	graphs := withClass.Run(m, primitive.Evenly(found.Graphs, m.Tasks(found.Graphs.Rows(), PlanarBytes())), classes.Links)
	return partition.Return(scope, PlanarClasses{graphs, found.Vertices, int64(classes.Count), int64(found.NonPlanar)})
}

// componentEdge has U <= V.
type componentEdge struct{ Component, U, V int64 }

var (
	withComponent = primitive.DefineLookup("planar-isomorphism.component", primitive.Join[graph.Edge, connectivity.Member, componentEdge]{
		RowKey:   func(e *graph.Edge) int64 { return e.U },
		EntryKey: func(m *connectivity.Member) int64 { return m.Vertex },
		Emit: func(out []componentEdge, e *graph.Edge, m *connectivity.Member) []componentEdge {
			return append(out, componentEdge{m.Component, min(e.U, e.V), max(e.U, e.V)})
		},
	})
	byComponent = primitive.DefineSort("planar-isomorphism.by-component", func(e *componentEdge) primitive.Key {
		return primitive.Key{e.Component, e.U, e.V}
	})
	// withClass follows a graph's Class, which is only the first like it in its task, to the first of all.
	withClass = primitive.DefineLookup("planar-isomorphism.class", primitive.Join[PlanarGraph, graph.Edge, PlanarGraph]{
		RowKey:   func(g *PlanarGraph) int64 { return g.Class },
		EntryKey: func(link *graph.Edge) int64 { return link.U },
		Emit: func(out []PlanarGraph, g *PlanarGraph, link *graph.Edge) []PlanarGraph {
			if out = append(out, *g); link != nil {
				out[len(out)-1].Class = link.V
			}
			return out
		},
	})
)

// bulk is a component's size.
type bulk struct{ Component, Vertices, Edges int64 }

// bytes is the Room of a task that numbers the component.
func (x bulk) bytes() int64 {
	held := loadBytes*x.Edges + adjacency.SliceBytes[int64](x.Vertices)
	if !canon.TooDense(x.Vertices, x.Edges) {
		held += canon.Bytes(x.Vertices, x.Edges)
	}
	return held + held/(seenFraction-1)
}

type largest struct {
	Bulks partition.Table[bulk]
	Bytes partition.Max
	Edges partition.Max
}

var (
	edgeBulks = partition.DefineMap("planar-isomorphism.edges", func(out []bulk, edges []componentEdge) []bulk {
		for _, e := range edges {
			if len(out) == 0 || out[len(out)-1].Component != e.Component {
				out = append(out, bulk{Component: e.Component})
			}
			if e.U != e.V {
				out[len(out)-1].Edges++
			}
		}
		return out
	})
	vertexBulks = partition.DefineEach("planar-isomorphism.vertices", func(s *connectivity.Size) bulk {
		return bulk{Component: s.Component, Vertices: s.Vertices}
	})
	sumBulks = primitive.DefineReduce("planar-isomorphism.bulks", func(x *bulk) int64 { return x.Component }, func(into, later *bulk) {
		into.Vertices, into.Edges = into.Vertices+later.Vertices, into.Edges+later.Edges
	})
	findLargest = partition.Define("planar-isomorphism.largest", func(t *partition.Task, bulks partition.Table[bulk], out *largest) {
		var worst bulk
		for batch := range bulks.Scan(t) {
			for _, x := range batch {
				if out.Edges.Observe(x.Edges); x.bytes() > int64(out.Bytes) {
					worst, out.Bytes = x, partition.Max(x.bytes())
				}
			}
		}
		out.Bulks.Put(t, []bulk{worst})
	})
	// admit fails in a task, so that the round runs again once there is more memory.
	admit = partition.Define("planar-isomorphism.admit", func(t *partition.Task, in largest, _ *struct{}) {
		if in.Edges > canon.MaxEdges {
			t.Fail(fault.Inputf("a component has %d edges, and one task can number at most %d", in.Edges, canon.MaxEdges))
		}
		for _, x := range in.Bulks.LoadAll(t) {
			if x.bytes() == int64(in.Bytes) && x.bytes() > t.Room() {
				t.Fail(fault.Setupf("a component has %d vertices and %d edges, and one task must hold it: it needs --memory %dMiB",
					x.Vertices, x.Edges, budget.For(x.bytes())>>20+1))
			}
		}
	})
)

// requireFit ends the job if a component is too large for a task. It takes no round if all are small.
func requireFit(m *partition.Machine, edges partition.Table[componentEdge], components connectivity.Components) {
	n := components.Largest
	if n < 1<<16 && max(bulk{0, n, n * n / 2}.bytes(), bulk{0, n, max(3*n-6, n)}.bytes()) <= m.Room() {
		return
	}
	defer m.Scope().Keep()
	bulks := sumBulks.Run(m, primitive.Union(edgeBulks.Of(edges), vertexBulks.Of(components.Sizes)))
	admit.Run(m, 1, findLargest.Run(m, bulks.Parts(), bulks))
}
