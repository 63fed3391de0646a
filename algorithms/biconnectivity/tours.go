package biconnectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/euler"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/spanning"
	"github.com/cgmjob/cgmjob/internal/bit"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// positionBytes is the memory for each position in a part of the tours. Each may start a vertex.
	positionBytes = 176
	// pairBytes is the memory for each chord whose ends meet in a task, with a third to spare.
	pairBytes = (keyindex.BytesPerKey + 24) * 4 / 3
)

// span is a subtree: the positions [From, To) of the tours. A vertex goes by its From, and those
// are in preorder.
type span struct{ From, To int64 }

// node is a vertex, and the branch to its parent. A root has a self-loop, and is its own parent.
type node struct {
	graph.InputEdge
	Own, Parent span
	Down        bool // U is the parent
}

// branch is what results need of a node.
type branch struct {
	graph.InputEdge
	Down, Bridge bool
}

func (b *branch) isRoot() bool { return b.U == b.V }
func (b *branch) id() int64    { return b.U + int64(bit.If(b.Down))*(b.V-b.U) }

func downward(e graph.InputEdge, isDown bool) graph.InputEdge {
	if !isDown {
		e.U, e.V = e.V, e.U
	}
	return e
}

// corner is one end of a chord: its own position, and its vertex.
type corner struct{ At, Vertex int64 }

// chord is an edge outside the forest. Its lower end is the later in preorder.
type chord struct {
	graph.InputEdge
	Upper, Lower corner
	Down         bool // U is the upper end
	Crosses      bool // neither end is the other's ancestor
}

// reach tells the upper end of a chord that crosses where the lower one is.
type reach struct{ At, Other int64 }

// tourGraph is a graph laid out along the Euler tours of a spanning forest, in which each end of
// each edge has a position. Its tables are divided by position. So the parts are even whatever
// the degrees, and in a graph with small cuts nearly every edge lies within one.
type tourGraph struct {
	Layout  primitive.Even
	Nodes   partition.Table[node]
	Chords  partition.Table[chord] // at their lower ends
	Reaches partition.Table[reach]
	// Overhangs are the subtrees that end in a later part than they start in, at their ends.
	Overhangs partition.Table[span]

	Vertices, Trees int64
}

func (g tourGraph) branches() int64 { return g.Vertices - g.Trees }
func (g tourGraph) edges() int64    { return g.branches() + g.Chords.Rows() }

// alongTours finds a spanning forest, roots each tree at its smallest vertex, and lays the graph
// out. Sorting the arcs for the tours also merges the repeated rows, of which the forest
// only ever has the first.
func alongTours(m *partition.Machine, g Graph, vertices int64, want goal) tourGraph {
	scope := m.Scope()
	arcs := arcsOfEdges.Of(spanning.ForestAmong(m, g.Edges, vertices).Choice, g.Edges.Parts(), 2*g.Edges.Rows())
	tours, ok := euler.Tour(m, arcs, euler.Rules{Parallel: g.Parallel})
	euler.RequireForest(m, ok)
	scope.Keep(tours)

	layout := primitive.Spread(m, tours.Positions, positionBytes)
	owners := m.Tasks(tours.Positions/2-(tours.Vertices-tours.Trees), pairBytes)
	placed := placeStep.Run(m, tours.Arcs.Parts(), placeArgs{tours, layout, owners, want != wantBridges})
	scope.Keep(placed)
	paired := pairStep.Run(m, owners, pairArgs{placed.Halves, layout})
	return partition.Return(scope, tourGraph{layout, placed.Nodes, paired.Chords, paired.Reaches, placed.Overhangs, placed.Nodes.Rows(), tours.Trees})
}

var arcsOfEdges = partition.DefineView("blocks.arcs", func(t *partition.Task, in spanning.Choice, part int, emit func([]euler.Arc)) {
	var arcs []euler.Arc
	in.Scan(t, part, func(edges []graph.InputEdge, inForest []bool) {
		arcs = arcs[:0]
		for i, e := range edges {
			kind := euler.Chord
			if inForest[i] {
				kind = euler.Branch
			}
			arcs = euler.AppendArcs(arcs, e, kind)
		}
		emit(arcs)
	})
})

// half is one end of a chord: its position, and its vertex's subtree.
type half struct {
	At   int64
	Span span
}

type firstHalf struct {
	graph.InputEdge
	Half half
}

type secondHalf struct {
	Row  int64
	Half half
}

// halves meet at the owner of their row.
type halves struct {
	OfU partition.Table[firstHalf]
	OfV partition.Table[secondHalf]
}

type placeArgs struct {
	Tours  euler.Tours
	Layout primitive.Even
	Owners int
	// NameChords is false if no chord will be reported, so that their ends' ids need not travel.
	NameChords bool
}

type placedArcs struct {
	Nodes     partition.Table[node]
	Overhangs partition.Table[span]
	Halves    halves
}

var placeStep = partition.Define("blocks.place", func(t *partition.Task, in placeArgs, out *placedArcs) {
	nodes, overhangs, size := out.Nodes.Send(t, in.Layout.Parts), out.Overhangs.Send(t, in.Layout.Parts), in.Layout.Size()
	ofU, ofV := out.Halves.OfU.Send(t, in.Owners), out.Halves.OfV.Send(t, in.Owners)
	send := func(n node) {
		part := n.Own.From / size
		if nodes.Add(int(part), n); n.Own.To > (part+1)*size {
			overhangs.Add(int((n.Own.To-1)/size), n.Own)
		}
	}
	for s := range in.Tours.Stretches(t, t.Index) {
		var own, child span
		if own.From, own.To = s.Span(); s.IsRoot() && s.Opens() {
			send(node{graph.InputEdge{U: s.Arcs[0].Tail, V: s.Arcs[0].Tail}, own, own, true})
		}
		for i := range s.Arcs {
			a := &s.Arcs[i]
			switch e := a.Edge(); {
			case a.Kind() != euler.Chord:
				if child.From, child.To = s.Below(i); child.From < child.To {
					send(node{e, child, own, a.Forward()})
				}
			case a.Forward():
				if !in.NameChords {
					e.U, e.V = 0, 0
				}
				ofU.Add(keyindex.Owner(e.Row, in.Owners), firstHalf{e, half{s.Position(i), own}})
			default:
				ofV.Add(keyindex.Owner(e.Row, in.Owners), secondHalf{e.Row, half{s.Position(i), own}})
			}
		}
	}
})

type pairArgs struct {
	Halves halves
	Layout primitive.Even
}

type pairedChords struct {
	Chords  partition.Table[chord]
	Reaches partition.Table[reach]
}

var pairStep = partition.Define("blocks.pair", func(t *partition.Task, in pairArgs, out *pairedChords) {
	var rows [partition.BatchRows]int64
	var numbers [partition.BatchRows]uint32
	expected := in.Halves.OfV.Expected(t)
	index, seconds := keyindex.New(expected), raw.Make[half](int(expected))[:0]
	index.Allocate()
	for batch := range in.Halves.OfV.Scan(t) {
		for i := range batch {
			rows[i], seconds = batch[i].Row, append(seconds, batch[i].Half)
		}
		index.Add(rows[:len(batch)], numbers[:])
	}
	chords, reaches, size := out.Chords.Send(t, in.Layout.Parts), out.Reaches.Send(t, in.Layout.Parts), in.Layout.Size()
	for batch := range in.Halves.OfU.Scan(t) {
		for i := range batch {
			rows[i] = batch[i].Row
		}
		index.Find(rows[:len(batch)], numbers[:])
		for i := range batch {
			c := chordOf(batch[i].InputEdge, batch[i].Half, seconds[numbers[i]])
			if chords.Add(int(c.Lower.At/size), c); c.Crosses {
				reaches.Add(int(c.Upper.At/size), reach{c.Upper.At, c.Lower.At})
			}
		}
	}
})

func chordOf(e graph.InputEdge, u, v half) chord {
	down := u.Span.From < v.Span.From
	if !down {
		u, v = v, u
	}
	return chord{e, corner{u.At, u.Span.From}, corner{v.At, v.Span.From}, down, v.Span.From >= u.Span.To}
}
