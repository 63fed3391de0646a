package directed

import (
	"github.com/cgmjob/cgmjob/algorithms/directed"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/paths"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

type (
	sizeRow struct{ Component, Size int64 }
	arcRow  struct{ Src, Dst int64 }
	// classedArc is an arc of the input, with the components of its ends.
	classedArc struct{ U, V, From, To int64 }
)

var (
	membersTable      = job.DefineStored[verify.Member]("strong-components", "components")
	sizesTable        = job.DefineStored[sizeRow]("strong-components", "sizes")
	condensationTable = job.DefineStored[arcRow]("strong-components", "condensation")

	memberVertices = partition.DefineEach("verify.strong.vertices", func(m *verify.Member) int64 { return m.Vertex })
	nameRules      = verify.DefineRules("strong.names", verify.Named("component"), func(c *verify.Class) int64 { return c.Name },
		verify.That("a component is named after its smallest vertex", func(c *verify.Class) bool { return c.Name == c.Smallest }))
	statedSizes  = verify.DefineCensus("strong.stated-sizes", func(t verify.Tally, s *sizeRow) { t.Add(s.Component, s.Size) })
	countedSizes = verify.DefineCensus("strong.counted-sizes", func(t verify.Tally, c *verify.Class) {
		t.Add(c.Name, c.Size)
		t.Largest.Observe(c.Size)
	})
	asClassedArcs = partition.DefineEach("verify.strong.arcs", func(e *verify.Labelled) classedArc {
		return classedArc{e.Row.Row.U, e.Row.Row.V, e.Row.Entry.Component, e.Entry.Component}
	})
)

// checkStrong shows that each class is strongly connected, and that no cycle passes through two.
// Together those make the classes the strong components.
func checkStrong(c *verify.Checker) {
	members := membersTable.Read(c.Audit, verify.RowBytes)
	c.RequireVertices(memberVertices.Of(members), c.WithVertices(c.Rows()))
	classes := verify.ClassesByName.Of(c, verify.AsClasses.Of(members))
	nameRules.Require(c, classes)
	counted := countedSizes.Of(c, classes)
	c.RequireSame("table sizes has each component once, with its number of vertices", statedSizes.Of(c, sizesTable.Read(c.Audit, verify.RowBytes)), counted)
	scope := c.M.Scope()
	arcs := partition.Return(scope, verify.Settle(c, asClassedArcs.Of(c.Label(c.Rows(), members))))
	if classes.Rows() < members.Rows() {
		roots := verify.Settle(c, classRoots.Of(classes))
		requireReach(c, "a component's smallest vertex reaches all its others, within it", innerArcs.Of(arcs), roots, members)
		requireReach(c, "every vertex reaches its component's smallest, within it", innerArcsBackwards.Of(arcs), roots, members)
	}
	requireCondensation(c, arcs)
	c.RequireSummary("vertices", members.Rows())
	c.RequireSummary("components", classes.Rows())
	c.RequireSummary("largest", int64(counted.Largest))
}

var (
	classRoots = verify.DefineMap("strong.roots", func(out []int64, c *verify.Class) []int64 {
		if c.Size == 1 {
			return out
		}
		return append(out, c.Name)
	})
	// These keep the arcs within a component, but for those that lead to its root.
	innerArcs = verify.DefineMap("strong.inner", func(out []graph.InputEdge, a *classedArc) []graph.InputEdge {
		return appendInner(out, a, a.U, a.V)
	})
	innerArcsBackwards = verify.DefineMap("strong.inner-backwards", func(out []graph.InputEdge, a *classedArc) []graph.InputEdge {
		return appendInner(out, a, a.V, a.U)
	})
	asSearchedArcs = partition.DefineEach("verify.strong.searched", func(e *graph.InputEdge) paths.Arc { return paths.Arc{U: e.U, V: e.V} })
	asDepths       = partition.DefineEach("verify.strong.depths", func(r *paths.Reached) verify.Member {
		return verify.Member{Vertex: r.Vertex, Component: r.Distance}
	})
	deeperHeads = verify.DefineMap("strong.deeper", func(out []int64, e *verify.Labelled) []int64 {
		if !e.Row.Found || !ascends(e) {
			return out
		}
		return append(out, e.Row.Row.V)
	})
	headFacts = partition.DefineEach("verify.strong.heads", func(v *int64) verify.Fact { return verify.Fact{A: *v} })
	nonRoots  = verify.DefineMap("strong.others", func(out []verify.Fact, m *verify.Member) []verify.Fact {
		if m.Vertex == m.Component {
			return out
		}
		return append(out, verify.Fact{A: m.Vertex})
	})
)

func appendInner(out []graph.InputEdge, a *classedArc, from, to int64) []graph.InputEdge {
	if a.From != a.To || to == a.To {
		return out
	}
	return append(out, graph.InputEdge{U: from, V: to})
}

// ascends reports whether an arc's head has the greater number.
func ascends(e *verify.Labelled) bool { return e.Row.Entry.Component < e.Entry.Component }

// requireReach requires every vertex but the roots to have an arc from a shallower one. Going back
// along those must end at a root, whatever the depths are, so the search that gives them is not trusted.
func requireReach(c *verify.Checker, claim string, arcs partition.Table[graph.InputEdge], roots partition.Table[int64], members partition.Table[verify.Member]) {
	defer c.M.Scope().Keep()
	arcs = verify.Settle(c, arcs)
	reached := paths.Nearest(c.M, paths.Graph{Arcs: asSearchedArcs.Of(arcs), Vertices: roots}, paths.NearestQuery{Sources: roots, Directed: true})
	heads := verify.DistinctVertices.Of(c, deeperHeads.Of(c.Label(arcs, verify.Settle(c, asDepths.Of(reached)))))
	c.RequireSameFacts(claim, verify.AVertex, nonRoots.Of(members), headFacts.Of(heads))
}

var (
	crossings = verify.DefineMap("strong.crossings", func(out []verify.Fact, a *classedArc) []verify.Fact {
		if a.From == a.To {
			return out
		}
		return append(out, verify.Fact{A: a.From, B: a.To})
	})
	distinctCrossings = verify.DefineMap("strong.distinct", func(out []verify.Fact, s *verify.Step[verify.Fact]) []verify.Fact {
		if s.Index > 0 && s.Before == s.Row {
			return out
		}
		return append(out, s.Row)
	})
	statedCrossings = partition.DefineEach("verify.strong.stated", func(a *arcRow) verify.Fact { return verify.Fact{A: a.Src, B: a.Dst} })
	statedArcs      = partition.DefineEach("verify.strong.condensation", func(a *arcRow) graph.InputEdge { return graph.InputEdge{U: a.Src, V: a.Dst} })
	placedLevels    = partition.DefineEach("verify.strong.levels", func(p *directed.Placed) verify.Member {
		return verify.Member{Vertex: p.Vertex, Component: p.Level}
	})
)

// requireCondensation requires the table to have the arcs between components, and no cycle.
func requireCondensation(c *verify.Checker, arcs partition.Table[classedArc]) {
	stated, scope := condensationTable.Read(c.Audit, verify.RowBytes), c.M.Scope()
	found := distinctCrossings.Of(verify.FactOrder.Of(c, verify.Settle(c, crossings.Of(arcs))))
	c.RequireSameFacts("table condensation has each pair of different components that an arc joins, once",
		verify.Named("component"), statedCrossings.Of(stated), found)
	scope.Keep()
	order := directed.Order(c.M, verify.WithoutRows.Of(statedArcs.Of(stated)), partition.Table[int64]{})
	c.Require("no cycle passes through two components", order.Cycle.Rows() == 0, "one passes through %d", order.Cycle.Rows())
	c.Certify("an order of the components", func() {
		ascentRules.Require(c, c.Label(statedArcs.Of(stated), verify.Settle(c, placedLevels.Of(order.Vertices))))
	})
}
