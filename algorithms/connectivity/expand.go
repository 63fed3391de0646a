package connectivity

import (
	"cmp"
	"math"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/unionfind"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// finishBytes is the memory for each row of a graph that one task solves.
const finishBytes = unionfind.BytesPerVertex + 40

type solution struct {
	Labels   partition.Table[int64] // a reply to each class
	Finished finished
}

// labelling is the answer on its way back through the contractions. Members is set at the last.
type labelling struct {
	Components
	ofClasses partition.Table[int64]
	sizes     []partition.Table[Size] // of the components that each level finished
}

func (l labelling) components() Components {
	if l.sizes != nil {
		l.Sizes = primitive.Union(l.sizes...)
	}
	return l.Components
}

// solve labels a graph that fits.
func solve(m *partition.Machine, g level) labelling {
	if g.Depth == 0 {
		return labelling{Components: edgeList{Edges: g.Stars, Vertices: g.Vertices}.solve(m)}
	}
	tasks := 1
	if g.rows() == 0 {
		tasks = g.owners(m)
	}
	out := finish.Run(m, tasks, g)
	m.Release(g)
	return labelling{Components{Largest: int64(out.Finished.Largest)}, out.Labels, []partition.Table[Size]{out.Finished.Sizes}}
}

// finish joins the stars, and answers the classes.
var finish = partition.Define("components.finish", func(t *partition.Task, g level, out *solution) {
	// Every vertex of a star is the name of a class.
	sets := unionfind.New(min(g.Classes.Expected(t), cmp.Or(g.Names, math.MaxInt64)))
	var ends [2 * partition.BatchRows]uint32
	for batch := range g.Stars.Scan(t) {
		sets.Add(raw.Cast[int64](batch), ends[:])
		sets.Join(ends[:2*len(batch)], nil)
	}
	tallies, received, askers := g.tallies(t, sets.Index, sets.Add)
	sets.Seal()
	component, count := sets.Components()
	components := make([]tally, count)
	for v, c := range component {
		components[c].add(tallies[v])
	}
	out.Finished.put(t, components)
	labels := sets.Keys
	for v, c := range component {
		labels[v] = components[c].Smallest
	}
	reply(out.Labels.Send(t, g.Senders), askers, received, labels)
})

type expandArgs struct {
	Undo    undo
	Labels  partition.Table[int64]
	Senders int
}

func (in expandArgs) labels(t *partition.Task, owner int) []int64 {
	return slices.Concat(in.Labels.LoadPart(t, owner), in.Undo.Whole.LoadPart(t, owner))
}

type expansion struct{ Labels partition.Table[int64] }

var expandStep = partition.Define("components.expand", func(t *partition.Task, in expandArgs, out *expansion) {
	reply(out.Labels.Send(t, in.Senders), in.Undo.Askers.Load(t), in.Undo.Places.Load(t), in.labels(t, t.Index))
})

// expand passes the labels of a contraction's new names back to its old ones. Those of the first
// contraction are the input's vertices.
func (c contraction) expand(m *partition.Machine, l labelling) labelling {
	l.sizes, l.Largest = append(l.sizes, c.Finished.Sizes), max(l.Largest, int64(c.Finished.Largest))
	in := expandArgs{c.undo, l.ofClasses, c.senders}
	if c.depth == 0 {
		l.Members = membersView.Of(in, c.Vertices.Parts(), c.Vertices.Rows())
		return l
	}
	l.ofClasses = expandStep.Run(m, c.Places.Parts(), in).Labels
	m.Release(in.Labels, c.Places, c.Whole, c.Askers, c.Vertices)
	return l
}

var membersView = partition.DefineView("components.members", func(t *partition.Task, in expandArgs, part int, emit func([]Member)) {
	labels, places := in.labels(t, part), in.Undo.Places.LoadPart(t, part)
	var batch [partition.BatchRows]Member
	for vertices := range in.Undo.Vertices.ScanPart(t, part) {
		for i, vertex := range vertices {
			batch[i] = Member{vertex, labels[places[i]]}
		}
		emit(batch[:len(vertices)])
		places = places[len(vertices):]
	}
})
