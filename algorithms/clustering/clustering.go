// Package clustering cuts a weighted graph into clusters, at several thresholds at once and with a limit on their size.
package clustering

import (
	"math"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	inputBytes = connectivity.LabelBytes
	// maxThresholds lets a byte count them.
	maxThresholds = 255
)

// InputBytes is the memory for each edge in a part of a [Graph]. Pass it to
// [partition.Machine.Tasks] for the number of parts.
func InputBytes() int { return inputBytes }

// MaxThresholds is the most thresholds of a [Query]: 255 or more.
func MaxThresholds() int { return maxThresholds }

// Edge joins two vertices. A self-loop only makes its vertex exist. Weights are only compared, so
// a float can be given as any integer in the same order.
type Edge struct{ U, V, Weight int64 }

// Graph is what [Cut] takes. Its edges are read several times.
type Graph struct {
	Edges partition.Table[Edge]
	// Numbered, if not 0, says that the vertices are among 0..Numbered-1, which can save rounds.
	Numbered int64
}

// Query says which clusters are wanted.
type Query struct {
	// Thresholds ascend, from above math.MinInt64. There is at least one, and at most [MaxThresholds].
	Thresholds []int64
	// MaxSize is the most vertices in a cluster, or 0 for any number.
	MaxSize int64 `json:",omitempty"`
	// Parallel makes a repeated edge a second one. Otherwise they are one edge, of their greatest weight.
	Parallel bool `json:",omitempty"`
}

func (q Query) check(m *partition.Machine) {
	valid := 0 < len(q.Thresholds) && len(q.Thresholds) <= maxThresholds && q.Thresholds[0] > math.MinInt64 && slices.IsSorted(q.Thresholds)
	if !valid || q.MaxSize < 0 {
		m.Fail(fault.Inputf("clusters need 1 to %d thresholds that ascend from above -2^63, and a greatest size that is not negative", maxThresholds))
	}
}

// Member is a vertex and the smallest vertex of its cluster. Threshold is an index into the query's.
type Member struct{ Threshold, Vertex, Cluster int64 }

// Size describes a cluster by the edges that it keeps, self-loops aside. Without any, Weakest is math.MaxInt64.
// Threshold is an index into the query's.
type Size struct{ Threshold, Cluster, Vertices, Edges, Weakest int64 }

// Clusters is the result of [Cut]. Its tables are in no useful order, and their Rows are exact.
type Clusters struct {
	// Members has a row for each vertex at each threshold.
	Members  partition.Table[Member]
	Sizes    partition.Table[Size]
	Vertices int64
}

// Cut finds, for each threshold, the components of the edges that weigh at least as much. A component of more
// than MaxSize vertices loses all its weakest edges, again and again, until its pieces fit. It refuses a query that
// is out of range.
//
// It builds the maximum spanning forest once, and from it an order of the vertices in which every
// cluster is a run. The tables are views that sweep this order. A graph that fits one task takes one round.
// Otherwise whole components are dealt to the tasks, and only those that fit none are solved by all together.
//
// It takes O(log p) rounds, for any number of thresholds and cuts. Each moves O(N/p) rows per task, whatever
// the shape, but for one in which a task takes up to a row for each of its vertices and thresholds.
func Cut(m *partition.Machine, g Graph, q Query) Clusters {
	if q.check(m); g.Edges.Rows() == 0 {
		return Clusters{}
	}
	scope := m.Scope()
	if alone.Fits(m, g.Edges.Rows(), edgeBytes) {
		if found := solve(m, g.Edges, 1, q); found.Unsolved.Rows() == 0 {
			return partition.Return(scope, found.Order.clusters(m, q))
		}
	}
	bins := binComponents(m, g, q)
	scope.Keep(bins)
	found := solve(m, bins.Edges, bins.Edges.Parts(), q)
	all := []Clusters{bins.Loners.clusters(m, q), found.Order.clusters(m, q)}
	if found.Unsolved.Rows() > 0 {
		edges := unsolvedEdges(m, bins.Edges, found, q)
		scope.Keep(all, edges)
		all = append(all, cutLarge(m, edges, q))
	}
	return partition.Return(scope, unite(all))
}

func unite(all []Clusters) (united Clusters) {
	var members []partition.Table[Member]
	var sizes []partition.Table[Size]
	for _, c := range all {
		members, sizes, united.Vertices = append(members, c.Members), append(sizes, c.Sizes), united.Vertices+c.Vertices
	}
	united.Members, united.Sizes = primitive.Union(members...), primitive.Union(sizes...)
	return united
}
