package isomorphism

import (
	"iter"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/canon"
	"github.com/cgmjob/cgmjob/internal/groups"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// loadBytes is the memory for each edge of a component, beside the kernel's: the arrays of
	// component, and what they leave behind as they grow.
	loadBytes = 72
	// manyEdges is the size after which a component's arrays are dropped rather than kept for the
	// next, whose shape may need other ones.
	manyEdges = 1 << 12
)

type sortedGraphs struct {
	Edges  partition.Table[componentEdge] // in order
	Layout primitive.Even
	Owners int
}

type numberedGraphs struct {
	Graphs    partition.Table[PlanarGraph]
	Vertices  partition.Table[PlanarVertex]
	Forms     forms
	NonPlanar partition.Sum
}

// component is one graph. Its vertices ascend, so the kernel's choices among symmetric ones depend on nothing else.
type component struct {
	ends     []int64
	vertices []int64
	edges    []adjacency.Edge
	form     []uint64
	solver   canon.Solver
}

// numberGraphs takes the components that start in a task's share of the edges, one at a time.
var numberGraphs = partition.Define("planar-isomorphism.number", func(t *partition.Task, in sortedGraphs, out *numberedGraphs) {
	from, to := in.Layout.Span(t.Index)
	graphs, vertices, sender := out.Graphs.Keep(t), out.Vertices.Keep(t), newFormSender(t, &out.Forms, in.Owners, to-from)
	c := new(component)
	var name int64
	add := func(run []componentEdge) bool {
		name = run[0].Component
		for _, e := range run {
			if e.U != e.V {
				c.ends = append(c.ends, e.U, e.V)
			}
		}
		return true
	}
	finish := func() bool {
		c.index(name)
		numbers, planar := c.solver.Solve(len(c.vertices), c.edges)
		found := PlanarGraph{Graph: name, Class: name, NonPlanar: !planar}
		if planar {
			c.form = canon.AppendForm(adjacency.Resize(c.form, len(c.edges))[:0], c.edges, numbers)
			found.Fingerprint, found.Class = sender.add(name, c.form)
		} else {
			out.NonPlanar++
		}
		graphs.Add(found)
		for v, vertex := range c.vertices {
			row := PlanarVertex{vertex, name, -1}
			if planar {
				row.Number = int64(numbers[v])
			}
			vertices.Add(row)
		}
		if c.ends = c.ends[:0]; len(c.edges) > manyEdges {
			c = new(component)
		}
		return true
	}
	components := groups.Table[componentEdge]{
		From: func(index int64) iter.Seq2[int, []componentEdge] { return in.Edges.Slice(t, index, in.Edges.Rows()) },
		Key:  func(e *componentEdge) int64 { return e.Component },
	}
	components.Each(from, to, add, finish)
})

// index fills in vertices and edges. The name is a vertex, and the only one if there is no edge.
func (c *component) index(name int64) {
	c.vertices = append(adjacency.Resize(c.vertices, len(c.ends)+1)[:0], name)
	for i, end := range c.ends {
		if i%2 == 1 || i > 0 && end != c.ends[i-2] {
			c.vertices = append(c.vertices, end)
		}
	}
	slices.Sort(c.vertices)
	c.vertices, c.edges = slices.Compact(c.vertices), adjacency.Resize(c.edges, len(c.ends)/2)
	u := 0
	for i := range c.edges {
		for c.vertices[u] != c.ends[2*i] {
			u++
		}
		v, _ := slices.BinarySearch(c.vertices[u:], c.ends[2*i+1])
		c.edges[i] = adjacency.Edge{U: int32(u), V: int32(u + v)}
	}
}
