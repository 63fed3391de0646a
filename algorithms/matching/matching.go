// Package matching finds matchings: sets of edges of which no two share a vertex.
//
// Every driver takes edges that ascend by Row, which must be below 2^48. A self-loop only makes its
// vertex exist, and may have any Row. Of rows with the same ends and weight, only the first is ever
// matched. Where a driver has a choice, the same input and machine give the same matching.
package matching

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	greedyBytes  = 128
	maximumBytes = 320
)

// GreedyBytes is the memory for each edge in a part of the input of [Maximal] or [Greedy]. Pass it to
// [partition.Machine.Tasks] for the number of parts.
func GreedyBytes() int { return greedyBytes }

// MaximumBytes is the same for [Maximum], [Heaviest] and [HeaviestFloat].
func MaximumBytes() int { return maximumBytes }

// Result is a matching. Its tables are in no useful order, and their Rows() are exact.
type Result struct {
	// Edges are rows of the input.
	Edges partition.Table[graph.InputEdge]
	// Barrier is vertices that prove a matching to have the most edges, by the formula of Tutte and
	// Berge: twice the edges are the vertices, plus the barrier, less the odd components of the graph
	// without the barrier. [Maximal] and [Greedy] leave it empty.
	Barrier partition.Table[int64]
	// Vertices is how many the input has, matched or not.
	Vertices int64
}

// spread divides a stored table into parts that any step here can take.
func spread[T any](m *partition.Machine, rows partition.Table[T]) partition.Table[T] {
	return primitive.Evenly(rows, m.Tasks(rows.Rows(), maximumBytes))
}

// joined is the rows of some stored tables, in even parts.
func joined[T any](m *partition.Machine, tables ...partition.Table[T]) partition.Table[T] {
	var rows int64
	for _, table := range tables {
		rows += table.Rows()
	}
	even := make([]partition.Table[T], len(tables))
	for i, table := range tables {
		even[i] = primitive.Evenly(table, m.Tasks(rows, greedyBytes))
	}
	return primitive.Union(even...)
}
