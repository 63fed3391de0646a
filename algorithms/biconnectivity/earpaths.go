package biconnectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// step is an edge's place in its ear. An ear descends to its chord's upper end, follows the chord,
// and climbs from the lower.
type step struct {
	Ear int64 // noEar for a root or a bridge
	// Position counts from the chord, and in the end from the ear's start.
	Position int64
	Climbs   bool
	Long     bool // the ear has a branch; set in the end
}

const noEar = -1

// findEars gives each branch to the first ear whose chord's cycle passes through it. That is the
// first with an end below the branch, since a chord with both ends there has a lower top.
//
// It returns a step for each of a part's vertices, and then for each of its chords. Beside the
// order of the chords, it takes six rounds.
func findEars(m *partition.Machine, k skeleton) partition.Table[step] {
	if k.Graph.Chords.Rows() == 0 {
		return partition.Table[step]{}
	}
	scope, layout := m.Scope(), k.Graph.Layout
	ordered := orderChords(m, k)
	in := followArgs{Skeleton: k, Ends: sendEnds.Run(m, ordered.Parts(), endArgs{ordered, layout}).Ends}
	scope.Keep(in.Ends)
	in.Beyond = firstClaimStep.Run(m, layout.Parts, in)
	steps := followStep.Run(m, layout.Parts, in).Steps
	scope.Keep(steps)
	return partition.Return(scope, countFromStart.Run(m, steps, longestLead.Run(m, leadsOf.Of(steps))))
}

// chordEnd is twice an ear's number, plus one for its chord's lower end.
type chordEnd int64

func (e chordEnd) ear() int64    { return int64(e / 2) }
func (e chordEnd) isLower() bool { return e%2 == 1 }

type endAt struct {
	At  int64
	End chordEnd
}

type endArgs struct {
	Chords partition.Table[earStart]
	Layout primitive.Even
}

type sentEnds struct{ Ends partition.Table[endAt] }

var sendEnds = partition.Define("ears.ends", func(t *partition.Task, in endArgs, out *sentEnds) {
	box, size, end := out.Ends.Send(t, in.Layout.Parts), in.Layout.Size(), chordEnd(2*in.Chords.Starts(t)[t.Index])
	for chords := range in.Chords.ScanPart(t, t.Index) {
		for _, c := range chords {
			if c.Upper != c.Lower {
				box.Add(int(c.Upper/size), endAt{c.Upper, end})
			}
			box.Add(int(c.Lower/size), endAt{c.Lower, end + 1})
			end += 2
		}
	}
})

// claim is a chord's end, and its depth.
type claim struct {
	End   chordEnd
	Depth int64
}

var firstClaims = subtreeFold[claim]{
	func(a, b claim) claim {
		if b.End < a.End {
			return b
		}
		return a
	},
	claim{End: never},
}

type followArgs struct {
	Skeleton skeleton
	Ends     partition.Table[endAt]
	Beyond   beyond[claim]
}

// depths returns, for each of the task's positions, how many subtrees hold it.
func (in followArgs) depths(t *partition.Task, shapes []shape) []int64 {
	g := in.Skeleton.Graph
	from, to := g.Layout.Span(t.Index)
	depths := raw.Make[int64](int(to-from) + 1)
	for _, descent := range in.Skeleton.Linked.Descent.LoadAll(t)[:t.Index] {
		depths[0] += descent
	}
	for v := range shapes {
		depths[shapes[v].Own.From-from]++
		depths[min(shapes[v].Own.To, to)-from]--
	}
	for spans := range g.Overhangs.ScanPart(t, t.Index) {
		for _, s := range spans {
			depths[s.To-from]--
		}
	}
	for i := 1; i < len(depths); i++ {
		depths[i] += depths[i-1]
	}
	return depths
}

func (in followArgs) claims(t *partition.Task, depths []int64) values[claim] {
	from, _ := in.Skeleton.Graph.Layout.Span(t.Index)
	return func(add func(int64, claim)) {
		for ends := range in.Ends.ScanPart(t, t.Index) {
			for _, e := range ends {
				add(e.At, claim{e.End, depths[e.At-from]})
			}
		}
	}
}

var firstClaimStep = partition.Define("ears.first", func(t *partition.Task, in followArgs, out *beyond[claim]) {
	depths := in.depths(t, in.Skeleton.Linked.Shapes.LoadPart(t, t.Index))
	firstClaims.sendTails(t, in.Skeleton.Graph, in.claims(t, depths), out)
})

type followed struct{ Steps partition.Table[step] }

var followStep = partition.Define("ears.follow", func(t *partition.Task, in followArgs, out *followed) {
	g, p := in.Skeleton.Graph, in.Skeleton.load(t, t.Index)
	depths, steps := in.depths(t, p.shapes), out.Steps.Keep(t)
	for v, first := range firstClaims.subtrees(t, g, &p, in.claims(t, depths), in.Beyond) {
		s := &p.shapes[v]
		switch distance := first.Depth - depths[s.Own.From-p.from] + 1; {
		case s.isRoot() || s.Bridge:
			steps.Add(step{Ear: noEar})
		case first.End.isLower():
			steps.Add(step{Ear: first.End.ear(), Position: distance, Climbs: true})
		default:
			steps.Add(step{Ear: first.End.ear(), Position: -distance})
		}
	}
	ears := depths // by position; the depths are done with
	for ends := range in.Ends.ScanPart(t, t.Index) {
		for _, e := range ends {
			ears[e.At-p.from] = e.End.ear()
		}
	}
	for chords := range g.Chords.ScanPart(t, t.Index) {
		for i := range chords {
			steps.Add(step{Ear: ears[chords[i].Lower.At-p.from]})
		}
	}
})

// lead is the number of branches before the chord of an ear that has any branch.
type lead struct{ Ear, Branches int64 }

func (l *lead) ear() int64 { return l.Ear }

var (
	leadsOf = partition.DefineMap("ears.leads", func(out []lead, steps []step) []lead {
		for i, s := range steps {
			// A branch that follows another of its side of its ear is below it, and so no further from the chord.
			if s.Position != 0 && (i == 0 || steps[i-1].Ear != s.Ear || steps[i-1].Climbs != s.Climbs) {
				out = append(out, lead{s.Ear, max(-s.Position, 0)})
			}
		}
		return out
	})
	longestLead    = primitive.DefineReduce("ears.lead", (*lead).ear, func(into, later *lead) { into.Branches = max(into.Branches, later.Branches) })
	countFromStart = primitive.DefineLookup("ears.positions", primitive.Join[step, lead, step]{
		RowKey:   func(s *step) int64 { return s.Ear },
		EntryKey: (*lead).ear,
		Emit: func(out []step, s *step, l *lead) []step {
			if l != nil {
				s.Position, s.Long = s.Position+l.Branches, true
			}
			return append(out, *s)
		},
	})
)

type earArgs struct {
	Tree  blockTree
	Steps partition.Table[step]
}

var edgesInEars = partition.DefineView("ears.edges", func(t *partition.Task, in earArgs, part int, emit func([]EarEdge)) {
	steps := in.Steps.LoadPart(t, part)
	if len(steps) == 0 {
		return
	}
	blocks, next := in.Tree.blocks(t, part), 0
	var batch []EarEdge
	for branches := range in.Tree.Linked.Branches.ScanPart(t, part) {
		batch = batch[:0]
		for i := range branches {
			if b, s := &branches[i], steps[next]; s.Ear != noEar {
				batch = append(batch, EarEdge{downward(b.InputEdge, b.Down != s.Climbs), blocks[next], s.Ear, s.Position})
			}
			next++
		}
		emit(batch)
	}
	for chords := range in.Tree.Graph.Chords.ScanPart(t, part) {
		batch = batch[:0]
		for i := range chords {
			batch = append(batch, EarEdge{downward(chords[i].InputEdge, chords[i].Down), blocks[next], steps[next].Ear, steps[next].Position})
			next++
		}
		emit(batch)
	}
})

var longEarChords = partition.DefineView("sparsify.chords", func(t *partition.Task, in earArgs, part int, emit func([]graph.InputEdge)) {
	steps, starts := in.Steps.LoadPart(t, part), in.Tree.Linked.Branches.Starts(t)
	next := starts[part+1] - starts[part]
	var batch []graph.InputEdge
	for chords := range in.Tree.Graph.Chords.ScanPart(t, part) {
		batch = batch[:0]
		for i := range chords {
			if steps[next].Long {
				batch = append(batch, chords[i].InputEdge)
			}
			next++
		}
		emit(batch)
	}
})
