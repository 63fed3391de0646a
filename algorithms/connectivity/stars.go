package connectivity

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/census"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/unionfind"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// starBytes is the memory for each vertex of a task that makes stars.
const starBytes = LabelBytes / 2

type stars struct {
	Stars  partition.Table[graph.Edge]
	Groups partition.Table[uint32]
}

type firstStars struct {
	Made     stars
	Vertices census.Sketch
}

// makeStars has each task replace its edges by stars with the same components.
func makeStars(m *partition.Machine, g level) level {
	out := starsOfEdges.Run(m, g.Edges.Parts(), edgesToStars{g.Edges, ownersOf(m, 2*g.Edges.Rows(), g.Vertices)})
	return level{Vertices: min(out.Vertices.Most(), out.Made.Stars.Rows()), Stars: out.Made.Stars, Groups: out.Made.Groups}
}

type edgesToStars struct {
	Edges  partition.Table[graph.Edge]
	Owners int
}

var starsOfEdges = partition.Define("components.stars", func(t *partition.Task, in edgesToStars, out *firstStars) {
	joiner := unionfind.NewJoiner(1, 2*in.Edges.Expected(t))
	for batch := range in.Edges.Scan(t) {
		joiner.Add(raw.Cast[int64](batch))
	}
	sets := joiner.Finish()
	for _, vertex := range sets.Keys {
		out.Vertices.Observe(vertex)
	}
	out.Made.send(t, sets, 0, in.Owners)
})

type namesToStars struct {
	Names  partition.Table[int64]
	Groups partition.Table[uint32]
	Depth  int
	Owners int
}

// starsOfNames joins the new names within each old star.
var starsOfNames = partition.Define("components.relink", func(t *partition.Task, in namesToStars, out *stars) {
	sets := unionfind.New(in.Groups.Expected(t))
	var numbers [partition.BatchRows]uint32
	var links linker
	for part := range t.Mine(in.Groups.Parts()) {
		groups := in.Groups.LoadPart(t, part)
		links.start(len(groups))
		for names := range in.Names.ScanPart(t, part) {
			sets.Add(names, numbers[:])
			links.add(groups[:len(names)], numbers[:])
			sets.Join(links.take(), nil)
			groups = groups[len(names):]
		}
	}
	out.send(t, sets, in.Depth, in.Owners)
})

// linker pairs each number with the first of its group.
type linker struct {
	first []uint32 // 1 + that number
	pairs []uint32
}

// start begins a part that has at most so many groups.
func (l *linker) start(groups int) {
	l.first = slices.Grow(l.first[:0], groups)[:groups]
	clear(l.first)
}

func (l *linker) add(groups, numbers []uint32) {
	pairs := slices.Grow(l.pairs, 2*len(groups))
	for i, group := range groups {
		if l.first[group] == 0 {
			l.first[group] = numbers[i] + 1
		} else if l.first[group]-1 != numbers[i] {
			pairs = append(pairs, l.first[group]-1, numbers[i])
		}
	}
	l.pairs = pairs
}

// take returns the pairs so far, which are valid until the next add.
func (l *linker) take() (pairs []uint32) {
	pairs, l.pairs = l.pairs, l.pairs[:0]
	return pairs
}

// send makes a star of each set, around the vertex that this depth's hash ranks first.
func (out *stars) send(t *partition.Task, sets *unionfind.Sets, depth, owners int) {
	sets.Seal()
	vertices := sets.Keys
	group, count := sets.Components()
	centre := make([]int64, 0, count)
	linked := make([]bool, count)
	for v, g := range group {
		if int(g) == len(centre) {
			centre = append(centre, vertices[v])
		} else {
			centre[g], linked[g] = firstByHash(centre[g], vertices[v], depth), true
		}
	}
	if depth > 0 {
		// A name that is alone links nothing, and its class already says that it exists.
		kept := 0
		for v, g := range group {
			if linked[g] {
				vertices[kept], group[kept] = vertices[v], g
				kept++
			}
		}
		vertices, group = vertices[:kept], group[:kept]
		centre = renumber(group, centre)
	}
	box := out.Stars.Send(t, owners)
	places := primitive.Route(vertices, owners, func(owner, v int) { box.Add(owner, graph.Edge{U: vertices[v], V: centre[group[v]]}) })
	inReplyOrder := raw.Cast[uint32](vertices)[:len(group)] // The vertices are sent; reuse their memory.
	for v, place := range places {
		inReplyOrder[place] = group[v]
	}
	out.Groups.Put(t, inReplyOrder)
}

// renumber closes the gaps that dropped groups left, and returns the remaining centres.
func renumber(group []uint32, centre []int64) []int64 {
	number, count := make([]uint32, len(centre)), uint32(0)
	for v, g := range group {
		if number[g] == 0 {
			centre[count] = centre[g] // Groups first appear in ascending order, so count <= g.
			count++
			number[g] = count
		}
		group[v] = number[g] - 1
	}
	return centre[:count]
}

func firstByHash(a, b int64, depth int) int64 {
	seed := uint64(depth) + 1 // With the census's seed, 0, the names would all look rare to it.
	if keyindex.Mix(b, seed) < keyindex.Mix(a, seed) {
		return b
	}
	return a
}
