package biconnectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/euler"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/recast"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/spanning"
	"github.com/cgmjob/cgmjob/internal/bit"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// escaped stands for every branch that escapes. An ear from higher up has those already.
	escaped = -1
	// depthBytes is the memory for each vertex of the auxiliary forest, while its depth is sent.
	depthBytes = 16
)

// earStart is a chord, which starts one ear.
type earStart struct {
	// Upper and Lower are the positions of its ends. They are equal if it does not cross, since
	// its ear then has no branch above the upper end.
	Upper, Lower int64
	// Top is the ends' lowest common ancestor. Turn orders the chords with one top, from 1, and
	// those with none come last.
	Top, Turn int64
}

// forked is a chord, and the two branches by which its cycle leaves the top. Those of a chord that
// does not cross are both given as escaped.
type forked struct {
	earStart
	Fork graph.Edge
}

// orderChords sorts the chords into the order of their ears: Algorithm 2 of Fussell and Thurimella,
// which is that of Maon, Schieber and Vishkin.
//
// Chords with higher tops come first. An ear is closed only if it takes both branches of its fork.
// So the forks are made the edges of an auxiliary graph, and take their turns outward along its
// rooted spanning forest, where each finds one branch taken. Only the first in a block cannot.
//
// Beside that forest and its rooting, it takes ten rounds.
func orderChords(m *partition.Machine, k skeleton) partition.Table[earStart] {
	scope := m.Scope()
	chords := findForks(m, k)
	turned := takeTurns(m, evenly(m, chords.Forked))
	sorted := sortChords.Run(m, primitive.Union(chords.Plain, turned), 0)
	return partition.Return(scope, primitive.Store(m, sorted))
}

// fork is a vertex's parent, and twice the vertex, plus one if it escapes.
type fork struct{ Parent, Branch int64 }

func (f fork) branch() int64 {
	if f.Branch%2 == 1 {
		return escaped
	}
	return f.Branch / 2
}

// putForks keeps what ears need of a stretch. A position at which no vertex starts has a fork that
// is lower than all others.
func (out *linked) putForks(t *partition.Task, g tourGraph, p *stretch) {
	forks, descent := raw.Make[fork](len(p.owners)), -g.Overhangs.Expected(t)
	for at := range forks {
		forks[at] = fork{g.Layout.Rows, 2 * p.from}
	}
	for v := range p.shapes {
		s := &p.shapes[v]
		forks[s.Own.From-p.from] = fork{s.Parent, 2*s.Own.From + int64(bit.If(s.Escapes))}
		if s.Own.To > p.to {
			descent++
		}
	}
	out.Forks.Put(t, forks)
	out.Descent.Put(t, []int64{descent})
}

// lastHighest finds, among the vertices after an ancestor of v and up to v, the child that leads to v.
func lastHighest(a, b fork) fork {
	wins := int64(bit.If(b.Parent < a.Parent) | bit.If(b.Parent == a.Parent)&bit.If(b.Branch > a.Branch))
	return fork{min(a.Parent, b.Parent), a.Branch + wins*(b.Branch-a.Branch)}
}

// splitChords are the chords that are edges of the auxiliary graph, and the others.
type splitChords struct {
	Forked partition.Table[forked]
	Plain  partition.Table[earStart]
}

func findForks(m *partition.Machine, k skeleton) splitChords {
	scope := m.Scope()
	chords := upperForks.Run(m, lowerForks.Run(m, k.Graph.Chords, k.Linked.Forks), k.Linked.Forks)
	return partition.Return(scope, splitForks.Run(m, chords.Parts(), chords))
}

// halfForked is a chord that knows its top, and the branch to its lower end.
type halfForked struct {
	forked
	UpperVertex int64
}

var (
	lowerForks = primitive.DefineRangeMin("ears.lower-fork", primitive.Ranges[chord, fork, halfForked]{
		Range: func(c *chord) (from, to int64) {
			if !c.Crosses {
				return 0, 0
			}
			return c.Upper.Vertex + 1, c.Lower.Vertex + 1
		},
		Min: lastHighest,
		Emit: func(c *chord, f fork) halfForked {
			h := halfForked{forked{earStart{c.Lower.At, c.Lower.At, c.Upper.Vertex, 0}, graph.Edge{U: escaped, V: escaped}}, c.Upper.Vertex}
			if c.Crosses {
				h.Upper, h.Top, h.Fork.V = c.Upper.At, f.Parent, f.branch()
			}
			return h
		},
	})
	upperForks = primitive.DefineRangeMin("ears.upper-fork", primitive.Ranges[halfForked, fork, forked]{
		Range: func(c *halfForked) (from, to int64) { return c.Top + 1, c.UpperVertex + 1 },
		Min:   lastHighest,
		Emit: func(c *halfForked, f fork) forked {
			if c.Top < c.UpperVertex {
				c.Fork.U = f.branch()
			}
			return c.forked
		},
	})
)

var splitForks = partition.Define("ears.forks", func(t *partition.Task, in partition.Table[forked], out *splitChords) {
	auxiliary, plain := out.Forked.Keep(t), out.Plain.Keep(t)
	for chords := range in.Scan(t) {
		for _, c := range chords {
			if c.Fork.U != c.Fork.V {
				auxiliary.Add(c)
			} else {
				plain.Add(c.earStart)
			}
		}
	}
})

// takeTurns gives each chord the turn after that in which the first branch of its fork is taken,
// which is that branch's depth in the auxiliary forest. The vertex escaped, as the smallest, is a root.
func takeTurns(m *partition.Machine, chords partition.Table[forked]) partition.Table[earStart] {
	if chords.Rows() == 0 {
		return partition.Table[earStart]{}
	}
	scope := m.Scope()
	forest := spanning.Forest(m, auxiliaryEdges.Of(chords)).Edges
	rooted, ok := euler.InPreorder(m, euler.Input{Edges: recast.Ends.Of(forest)}, depthBytes)
	euler.RequireForest(m, ok)
	scope.Keep(rooted)
	depths := findDepths.Run(m, branchesOf.Expanding(chords, 2), depthsOf.Of(rooted.Visits))
	return partition.Return(scope, withTurns.Of(turnArgs{chords, depths}, chords.Parts(), chords.Rows()))
}

type branchDepth struct{ Branch, Depth int64 }

type turnArgs struct {
	Chords partition.Table[forked]
	Depths partition.Table[int64] // two for each
}

var (
	auxiliaryEdges = partition.DefineEach("ears.auxiliary", func(c *forked) graph.InputEdge {
		return graph.InputEdge{U: c.Fork.U, V: c.Fork.V, Row: c.Lower}
	})
	branchesOf = partition.DefineMap("ears.fork-branches", func(out []int64, chords []forked) []int64 {
		for i := range chords {
			out = append(out, chords[i].Fork.U, chords[i].Fork.V)
		}
		return out
	})
	depthsOf   = partition.DefineEach("ears.branch-depths", func(v *euler.Visit) branchDepth { return branchDepth{v.Vertex, v.Depth} })
	findDepths = primitive.DefineLookup("ears.depths", primitive.Join[int64, branchDepth, int64]{
		RowKey:   func(branch *int64) int64 { return *branch },
		EntryKey: func(d *branchDepth) int64 { return d.Branch },
		Emit:     func(out []int64, _ *int64, d *branchDepth) []int64 { return append(out, d.Depth) },
	})
	withTurns = partition.DefineView("ears.turns", func(t *partition.Task, in turnArgs, part int, emit func([]earStart)) {
		depths, batch := in.Depths.LoadPart(t, part), make([]earStart, partition.BatchRows)
		for chords := range in.Chords.ScanPart(t, part) {
			for i := range chords {
				batch[i] = chords[i].earStart
				batch[i].Turn = 1 + min(depths[2*i], depths[2*i+1])
			}
			emit(batch[:len(chords)])
			depths = depths[2*len(chords):]
		}
	})
	sortChords = primitive.DefineSort("ears.order", func(c *earStart) primitive.Key {
		if c.Turn == 0 {
			return primitive.Key{c.Top, never}
		}
		return primitive.Key{c.Top, c.Turn}
	})
)
