package verify

import (
	"iter"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/groups"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// Groups are facts in order, for checks that take all the facts of one A at a time.
type Groups struct {
	Facts  partition.Table[Fact]
	Layout primitive.Even
}

// Group sorts facts by A and B. A step that reads them runs on Layout.Parts tasks.
func (c *Checker) Group(facts partition.Table[Fact]) Groups { return c.GroupBy(FactOrder, facts) }

// GroupBy is Group for another order that begins with A.
func (c *Checker) GroupBy(order Order[Fact], facts partition.Table[Fact]) Groups {
	facts = Sorted(c, order, facts)
	return Groups{facts, primitive.Spread(c.M, facts.Rows(), RowBytes)}
}

// Stream passes the facts of each group that starts in a task's share to add, until it returns
// false, and then calls end with the group's first fact.
func (g Groups) Stream(t *partition.Task, add func(f *Fact) bool, end func(first Fact)) {
	table := groups.Table[Fact]{
		From: func(index int64) iter.Seq2[int, []Fact] { return g.Facts.Slice(t, index, g.Facts.Rows()) },
		Key:  func(f *Fact) int64 { return f.A },
	}
	var first Fact
	started := false
	from, to := g.Layout.Span(t.Index)
	table.Each(from, to, func(run []Fact) bool {
		if !started {
			first, started = run[0], true
		}
		for i := range run {
			if !add(&run[i]) {
				return false
			}
		}
		return true
	}, func() bool {
		end(first)
		started = false
		return true
	})
}

// Each visits the groups that start in a task's share, with the first fact and each fact's B and C.
// A group of more than most facts has no pairs. Visit may change them.
func (g Groups) Each(t *partition.Task, most int64, visit func(first Fact, pairs []graph.Edge)) {
	var pairs []graph.Edge
	g.Stream(t, func(f *Fact) bool {
		if int64(len(pairs)) == most {
			pairs = nil
			return false
		}
		pairs = append(pairs, graph.Edge{U: f.B, V: f.C})
		return true
	}, func(first Fact) {
		visit(first, pairs)
		pairs = pairs[:0]
	})
}

// Distinct sorts ids and drops the repeats, in place. NumberOf then numbers them.
func Distinct(ids []int64) []int64 {
	slices.Sort(ids)
	return slices.Compact(ids)
}

// NumberOf is an id's place among the distinct ones.
func NumberOf(distinct []int64, id int64) int64 {
	number, _ := slices.BinarySearch(distinct, id)
	return int64(number)
}
