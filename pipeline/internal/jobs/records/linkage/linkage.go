// Package linkage joins records that share the value of a key.
package linkage

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// Keys are records and their values, in the form of package keyed.
type Keys struct {
	All partition.Table[byte]
	// First has about FirstRows from the start of each part of All.
	First   partition.Table[byte]
	Rows    int64
	Columns int
}

// FirstRows of each part show how large the keys are, and which values are very common.
const FirstRows = 1 << 13

// Links is Link's result.
type Links struct {
	// Ignored are the values that too many records hold.
	Ignored Counts
	// Notable has the other shared values that are placeholders, and more values than the commonest. See Review.
	Notable partition.Table[byte]

	edges    partition.Table[graph.Edge]
	held     partition.Table[holder]
	verdicts partition.Table[verdict]
}

// Link joins each record to the smallest that shares one of its values. Unless most is 0, a value
// that more than most distinct records hold joins none. Values are compared whole: a hash only brings them together.
//
// Each value goes to the task that owns its hash. A hot one, which would swamp that task, goes to
// the owner of each record instead, so that every task counts distinct records of its own, and one more
// round adds those counts up. A value of k records thus costs k letters and k-1 edges, for any k.
//
// It takes two to four rounds, each of O(N/p) values per task, and one more if the first rows
// of the parts misled it. An owner holds its letters, and 40 bytes for each.
func Link(m *partition.Machine, keys Keys, most int64) Links {
	if keys.Rows == 0 {
		return Links{}
	}
	scope := m.Scope()
	letters, owners := post(m, keys)
	grouped := group.Run(m, owners, groupArgs{letters, most})
	m.Release(letters)
	links := Links{Ignored: grouped.Found.ignored(), Notable: grouped.Found.Notable, edges: grouped.Edges}
	if grouped.Shares.Rows() > 0 {
		// A sender's hot values are few, but there may be p senders of each.
		merged := merge.Run(m, m.Tasks(grouped.Shares.Rows(), 1), mergeArgs{grouped.Shares, owners, most})
		links.Ignored, links.Notable = links.Ignored.and(merged.Found.ignored()), primitive.Union(links.Notable, merged.Found.Notable)
		links.held, links.verdicts = grouped.Held, merged.Verdicts
	}
	return partition.Return(scope, links)
}

// Count is the most edges that there are.
func (l Links) Count() int64 { return l.edges.Rows() + l.held.Rows() }

// Edges returns the links, in equal parts.
func (l Links) Edges(parts int) partition.Table[graph.Edge] {
	hot := hotEdges.Of(hotArgs{l.held, l.verdicts, primitive.Even{Rows: l.held.Rows(), Parts: parts}}, parts, l.held.Rows())
	return primitive.Union(primitive.Evenly(l.edges, parts), hot)
}
