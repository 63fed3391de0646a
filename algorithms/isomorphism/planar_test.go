package isomorphism

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

// copies holds graphs side by side. Shape says which of the models each vertex's graph is a copy of.
type copies struct {
	edges        []graph.Edge
	shape, graph map[int64]int64
}

// differentModels are pairwise not isomorphic. The first two are not planar.
func differentModels() []*graphtest.Graph {
	models := []*graphtest.Graph{graphtest.Complete(5), graphtest.NonPlanarShapes()[0].Make(30), {N: 1}, graphtest.Complete(2), graphtest.Complete(4)}
	for i, shape := range graphtest.PlanarShapes() {
		models = append(models, shape.Make(20+12*i))
	}
	star, path := new(graphtest.Graph), new(graphtest.Graph)
	for v := range 300 {
		star.Add(0, v+1)
		path.Add(v, v+1)
	}
	return append(models, star, path)
}

func copiesOf(seed uint64, models []*graphtest.Graph, count int) copies {
	rng, c := graphtest.Seeded(seed), copies{shape: map[int64]int64{}, graph: map[int64]int64{}}
	for range count {
		shape := rng.IntN(len(models))
		ids := make([]int64, models[shape].N)
		for v := range ids {
			ids[v] = int64(rng.Uint64())
		}
		for _, id := range ids {
			c.shape[id], c.graph[id] = int64(shape), slices.Min(ids)
		}
		c.edges = append(c.edges, graph.Edge{U: ids[0], V: ids[0]})
		for _, e := range models[shape].Edges {
			if c.edges = append(c.edges, graph.Edge{U: ids[e.U], V: ids[e.V]}); rng.IntN(8) == 0 {
				c.edges = append(c.edges, graph.Edge{U: ids[e.V], V: ids[e.U]})
			}
		}
	}
	c.edges = graphtest.Permuted(rng, c.edges)
	return c
}

func (c copies) check(t *testing.T, found PlanarClasses, graphs []PlanarGraph, vertices []PlanarVertex) {
	t.Helper()
	first, nonPlanar, numbers, forms := map[int64]int64{}, map[int64]bool{}, map[int64]int64{}, map[int64][]string{}
	for v, shape := range c.shape {
		if least, known := first[shape]; shape < 2 {
			nonPlanar[c.graph[v]] = true
		} else if !known || v < least {
			first[shape] = v
		}
	}
	for _, v := range vertices {
		if numbers[v.Vertex] = v.Number; v.Graph != c.graph[v.Vertex] || nonPlanar[v.Graph] != (v.Number == -1) {
			t.Fatalf("%+v", v)
		}
	}
	for _, e := range c.edges {
		if u, v := numbers[e.U], numbers[e.V]; u != v {
			forms[c.graph[e.U]] = append(forms[c.graph[e.U]], fmt.Sprint(min(u, v), max(u, v)))
		}
	}
	prints := map[Fingerprint]int64{}
	for _, g := range graphs {
		if g.NonPlanar != nonPlanar[g.Graph] {
			t.Fatalf("%+v", g)
		} else if g.NonPlanar {
			continue
		}
		distinct := func(name int64) []string { return slices.Compact(slices.Sorted(slices.Values(forms[name]))) }
		if prints[g.Fingerprint]++; g.Class != first[c.shape[g.Graph]] || !slices.Equal(distinct(g.Graph), distinct(g.Class)) {
			t.Fatalf("%+v is a copy of %d", g, first[c.shape[g.Graph]])
		}
	}
	if len(prints) != len(first) || found.Count != int64(len(first)) || found.NonPlanar != int64(len(nonPlanar)) ||
		len(vertices) != len(c.shape) || found.Vertices.Rows() != int64(len(vertices)) || found.Graphs.Rows() != int64(len(graphs)) {
		t.Fatalf("%d fingerprints for %d shapes, %d vertices of %d: %+v", len(prints), len(first), len(vertices), len(c.shape), found)
	}
}

func TestPlanarClassesAreTheModels(t *testing.T) {
	for _, count := range []int{0, 1, 60} {
		c := copiesOf(uint64(count), differentModels(), count)
		var want []PlanarVertex
		partitiontest.Sweep(t, func(t *testing.T, partitions int) {
			partitiontest.Run(t, partitions, len(c.edges), func(m *partition.Machine) {
				found := ClassifyPlanar(m, partitiontest.Table(t, m, c.edges))
				vertices := partitiontest.Rows(m, found.Vertices)
				c.check(t, found, partitiontest.Rows(m, found.Graphs), vertices)
				if want == nil {
					want = vertices
				} else if !slices.Equal(vertices, want) {
					t.Error("the numbers depend on the partitions")
				}
			})
		})
	}
}

func TestACommonShapeBurdensNoTask(t *testing.T) {
	c := copiesOf(1, []*graphtest.Graph{graphtest.Complete(4)}, 4000)
	costs := partitiontest.Run(t, 16, len(c.edges), func(m *partition.Machine) {
		if found := ClassifyPlanar(m, partitiontest.Table(t, m, c.edges)); found.Count != 1 {
			t.Errorf("%d classes", found.Count)
		}
	})
	for _, cost := range costs {
		if cost.Step == "planar-isomorphism.compare" && cost.MaxTaskRows > 16*7 || cost.MaxTaskRows > int64(len(c.edges))/2 {
			t.Errorf("%s: a task took %d rows of %d", cost.Step, cost.MaxTaskRows, len(c.edges))
		}
	}
}

func TestALargeComponentIsRefusedWithTheBudgetThatItNeeds(t *testing.T) {
	edges := append(graphtest.Path(40_000), graph.Edge{U: -1, V: -2})
	config := partitiontest.Config(0)
	try := func() error {
		_, err := partitiontest.Try(t, config, len(edges), func(m *partition.Machine) { ClassifyPlanar(m, partitiontest.Table(t, m, edges)) })
		return err
	}
	config.Memory = 16 << 20
	_, advice, refused := strings.Cut(fmt.Sprint(try()), "40001 vertices and 40000 edges, and one task must hold it: it needs --memory ")
	if _, err := fmt.Sscanf(advice, "%dMiB", &config.Memory); !refused || err != nil {
		t.Fatal(try())
	}
	if config.Memory <<= 20; try() != nil {
		t.Error(try())
	}
}

func TestFormsWithOneFingerprintAreCompared(t *testing.T) {
	_, err := partitiontest.Try(t, partitiontest.Config(1), 4, func(m *partition.Machine) {
		heads := []head{{Fingerprint{1, 2}, 10, 2}, {Fingerprint{1, 2}, 20, 2}}
		compareForms.Run(m, 1, forms{partitiontest.Table(t, m, heads), partitiontest.Table(t, m, []uint64{1, 2, 1, 3})})
	})
	if !strings.Contains(fmt.Sprint(err), "same 128-bit fingerprint") {
		t.Error(err)
	}
}
