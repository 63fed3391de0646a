package ones

import (
	"fmt"
	"math"

	"github.com/cgmjob/cgmjob/algorithms/consecutive"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
)

// rowNote is a row with its conflict, if it is Listed.
type rowNote struct {
	Row, Size, Conflict int64
	Listed              bool
}

// notedOne is a one of the matrix. Above becomes the sum of the hashes of the column's larger rows
// that are not in its row's conflict.
type notedOne struct {
	rowNote
	Column, Hash, Above int64
}

func (o *notedOne) conflictKey() primitive.Key {
	if o.Listed {
		return primitive.Key{o.Column, 1, o.Conflict}
	}
	return primitive.Key{o.Column}
}

// rowSplit says whether a row's columns differ in Above.
type rowSplit struct {
	Row, Above int64
	Split      bool
}

type noteArgs struct {
	Ones partition.Table[verify.Joined[consecutive.One, rowNote]]
	Seed uint64
}

func notedRow(n *rowNote) int64 { return n.Row }

var (
	byOne        = verify.DefineOrder("ones.by-one", func(o *consecutive.One) primitive.Key { return primitive.Key{o.Row, o.Column} })
	distinctOnes = verify.DefineMap("ones.distinct", func(out []consecutive.One, s *verify.Step[consecutive.One]) []consecutive.One {
		if s.Index > 0 && s.Before == s.Row {
			return out
		}
		return append(out, s.Row)
	})
	notesOfOnes      = partition.DefineEach("verify.ones.sizes", func(o *consecutive.One) rowNote { return rowNote{Row: o.Row, Size: 1} })
	notesOfConflicts = partition.DefineEach("verify.ones.listed", func(r *conflictRow) rowNote { return rowNote{r.Row, 0, r.Conflict, true} })
	mergeNotes       = verify.DefineGrouping("ones.notes", notedRow, func(into, later *rowNote) {
		into.Size, into.Conflict, into.Listed = into.Size+later.Size, into.Conflict+later.Conflict, into.Listed || later.Listed
	})
	countListed = verify.DefineCensus("ones.count-listed", func(t verify.Tally, n *rowNote) { t.Count(0, n.Listed && n.Size > 0) })
	asConflicts = partition.DefineEach("verify.ones.classes", func(r *conflictRow) verify.Class {
		return verify.Class{Name: r.Conflict, Smallest: r.Row, Size: 1}
	})
	nameRules = verify.DefineRules("ones.names", aRow, func(k *verify.Class) int64 { return k.Name },
		verify.That("each conflict is named after its smallest row", func(k *verify.Class) bool { return k.Name == k.Smallest }))
	loneRow = partition.Define("verify.ones.lone-row", func(t *partition.Task, in partition.Table[conflictRow], out *struct{ Row partition.Min }) {
		out.Row.Observe(in.LoadAll(t)[0].Row)
	})

	findNote    = verify.DefineJoin("ones.note", func(o *consecutive.One) int64 { return o.Row }, notedRow)
	asNotedOnes = partition.DefineView("verify.ones.noted", func(t *partition.Task, in noteArgs, part int, emit func([]notedOne)) {
		var out []notedOne
		for ones := range in.Ones.ScanPart(t, part) {
			out = out[:0]
			for i := range ones {
				out = append(out, notedOne{ones[i].Entry, ones[i].Row.Column, verify.HashOf(in.Seed, ones[i].Row.Row), 0})
			}
			emit(out)
		}
	})
	largestFirst = verify.DefineOrder("ones.largest-first", func(o *notedOne) primitive.Key { return primitive.Key{o.Column, -o.Size, o.Row} })
	byConflict   = verify.DefineOrder("ones.by-conflict", (*notedOne).conflictKey)
	addColumn    = defineAbove("column", 1, func(o *notedOne) int64 { return o.Column })
	dropConflict = defineAbove("conflict", -1, func(o *notedOne) int64 {
		key := o.conflictKey()
		return verify.HashOf(0, key[:]...)
	})
	asSplits   = partition.DefineEach("verify.ones.splits", func(o *notedOne) rowSplit { return rowSplit{Row: o.Row, Above: o.Above} })
	joinSplits = verify.DefineGrouping("ones.join-splits", splitRow, func(into, later *rowSplit) {
		into.Split = into.Split || later.Split || into.Above != later.Above
	})
	splitRules = verify.DefineRules("ones.split", aRow, splitRow,
		verify.That("no row of a conflict overlaps a row outside it", func(s *rowSplit) bool { return !s.Split }))

	listedOnes, otherOnes = definePick("listed-ones", true), definePick("other-ones", false)
	// conflictOnes are (conflict, row, column).
	conflictOnes = verify.DefineMap("ones.conflict-ones", func(out []verify.Fact, o *notedOne) []verify.Fact {
		if !o.Listed {
			return out
		}
		return append(out, verify.Fact{A: o.Conflict, B: o.Row, C: o.Column})
	})
	statedConflicts = verify.DefineCensus("ones.stated-conflicts", func(t verify.Tally, r *conflictRow) { t.Add(r.Row, r.Conflict) })
	madeConflicts   = verify.DefineCensus("ones.made-conflicts", func(t verify.Tally, r *consecutive.Conflict) { t.Add(r.Row, r.Class) })
)

func splitRow(s *rowSplit) int64 { return s.Row }

// defineAbove names a scan that adds to Above, or takes from it, the hashes before it in its segment.
func defineAbove(name string, sign int64, segment func(*notedOne) int64) primitive.Prefix[notedOne, int64, notedOne] {
	return primitive.DefinePrefix("verify.ones.above-"+name, primitive.Fold[notedOne, int64, notedOne]{
		Segment: segment,
		Of:      func(o *notedOne) int64 { return sign * o.Hash },
		Combine: func(a, b int64) int64 { return a + b },
		Emit: func(o *notedOne, before *int64) notedOne {
			sum := *o
			if before != nil {
				sum.Above += *before
			}
			return sum
		},
	})
}

func definePick(name string, listed bool) partition.Mapping[notedOne, consecutive.One] {
	return verify.DefineMap("ones."+name, func(out []consecutive.One, o *notedOne) []consecutive.One {
		if o.Listed != listed {
			return out
		}
		return append(out, consecutive.One{Row: o.Row, Column: o.Column})
	})
}

// requireConflicts requires the conflicts to be the overlap classes that have no valid order.
func requireConflicts(c *verify.Checker, ones partition.Table[consecutive.One], columns partition.Table[int64], conflicts partition.Table[conflictRow]) {
	scope := c.M.Scope()
	defer scope.Keep()
	ones = verify.Settle(c, distinctOnes.Of(byOne.Of(c, ones)))
	notes := mergeNotes.Of(c, verify.Union(notesOfOnes.Of(ones), notesOfConflicts.Of(conflicts)))
	c.RequireCount("every conflicting row is a row of the input, and is listed once", conflicts.Rows(), countListed.Of(c, notes).Sum(0))
	nameRules.Require(c, verify.ClassesByName.Of(c, asConflicts.Of(conflicts)))
	if conflicts.Rows() == 1 && c.Has(inputs.Tree) {
		requireContradiction(c, ones, columns, int64(loneRow.Run(c.M, 1, conflicts).Row))
		return
	}

	// A row overlaps one that is no smaller exactly if that holds some of its columns and not all.
	// The second sort is stable, so each conflict's rows stay largest first.
	found := findNote.Of(c, ones, notes)
	noted := verify.Sorted(c, largestFirst, asNotedOnes.Of(noteArgs{found, c.Seed}, found.Parts(), found.Rows()))
	scope.Keep(noted)
	noted = verify.Settle(c, verify.Sorted(c, byConflict, addColumn.Run(c.M, noted)))
	scope.Keep(noted)
	splitRules.Require(c, joinSplits.Of(c, asSplits.Of(dropConflict.Run(c.M, noted))))
	scope.Keep(noted)
	proveOrder(c, "no conflict is missing: the other rows allow an order", consecutive.Input{Ones: verify.Settle(c, otherOnes.Of(noted)), Columns: columns})
	scope.Keep(noted)
	requireNoOrder(c, noted, conflicts)
}

// conflictBytes is the memory for each one of a conflict, in the task that tests it.
const conflictBytes = 140

type conflictsFound struct {
	// Apart are the conflicts that fall into several classes, and Ordered those that have an order.
	Apart, Ordered verify.Breaches
	TooLarge       partition.Sum
}

var testConflicts = partition.Define("verify.ones.refine", func(t *partition.Task, in verify.Groups, out *conflictsFound) {
	in.Each(t, min(t.Room()/conflictBytes, math.MaxInt32/2), func(first verify.Fact, ones []graph.Edge) {
		if ones == nil {
			out.TooLarge++
		} else if linked, ordered := refine(ones); !linked {
			out.Apart.Add(first.A)
		} else if ordered {
			out.Ordered.Add(first.A)
		}
	})
})

// requireNoOrder tests each conflict in one task. If one is too large, the job's algorithm must do.
func requireNoOrder(c *verify.Checker, noted partition.Table[notedOne], conflicts partition.Table[conflictRow]) {
	groups := c.Group(verify.Settle(c, conflictOnes.Of(noted)))
	found, which := testConflicts.Run(c.M, groups.Layout.Parts, groups), "each conflict"
	if found.TooLarge > 0 {
		which += " that fits --memory"
	}
	c.RequireNone(which+" is linked by overlaps", verify.Named("conflict"), found.Apart)
	c.RequireNone(which+" allows no order", verify.Named("conflict"), found.Ordered)
	if found.TooLarge > 0 {
		again := consecutive.Solve(c.M, consecutive.Input{Ones: verify.Settle(c, listedOnes.Of(noted))})
		c.RequireSame("the job's algorithm finds the same conflicts again", statedConflicts.Of(c, conflicts), madeConflicts.Of(c, again.Conflicts))
		c.Leave(fmt.Sprintf("%d conflict(s) too large for --memory, other than by the job's own algorithm", found.TooLarge))
	}
}
