package symmetry

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

func clique(n int64) (edges []graph.Edge) {
	for u := range n {
		for v := range u {
			edges = append(edges, graph.Edge{U: u, V: v})
		}
	}
	return edges
}

// skewed has hubs of many degrees.
func skewed(n int) (edges []graph.Edge) {
	rng := graphtest.Seeded(3)
	vertex := func() int64 { return int64(float64(n) / 4 * math.Pow(rng.Float64(), 4)) }
	for range n {
		edges = append(edges, graph.Edge{U: vertex(), V: vertex()})
	}
	return edges
}

func cases(n int) []graphtest.Case {
	rng := graphtest.Seeded(1)
	return append(graphtest.Cases(rng, n),
		graphtest.Case{Name: "clique", Edges: graphtest.Scramble(rng, clique(70))},
		graphtest.Case{Name: "skewed", Edges: skewed(n)},
		graphtest.Case{Name: "one edge", Edges: slices.Repeat([]graph.Edge{{U: 1, V: 0}, {U: 0, V: 1}, {U: 0, V: 0}}, n/3)},
		graphtest.Case{Name: "doubled path", Edges: graphtest.Scramble(rng, slices.Repeat(graphtest.Path(n/2), 2))})
}

func neighboursIn(edges []graph.Edge) map[int64]map[int64]bool {
	neighbours := map[int64]map[int64]bool{}
	for _, e := range edges {
		for _, arc := range []graph.Edge{e, {U: e.V, V: e.U}} {
			if neighbours[arc.U] == nil {
				neighbours[arc.U] = map[int64]bool{}
			}
			if arc.U != arc.V {
				neighbours[arc.U][arc.V] = true
			}
		}
	}
	return neighbours
}

func checkColouring(t *testing.T, p int, c graphtest.Case) []partition.Cost {
	t.Helper()
	return partitiontest.Run(t, p, len(c.Edges), func(m *partition.Machine) {
		found, neighbours := Color(m, partitiontest.Table(t, m, c.Edges)), neighboursIn(c.Edges)
		rows, colours, used := partitiontest.Rows(m, found.Vertices), map[int64]int64{}, map[int64]bool{}
		for _, row := range rows {
			colours[row.Vertex], used[row.Color] = row.Color, true
		}
		if len(rows) != len(neighbours) || found.Vertices.Rows() != int64(len(rows)) || found.Colors != int64(len(used)) {
			t.Fatalf("%s: %d rows for %d vertices, and %d colours for %d", c.Name, len(rows), len(neighbours), found.Colors, len(used))
		}
		for v, around := range neighbours {
			colour, listed := colours[v]
			if !listed || colour < 0 || colour >= found.Colors || colour > int64(len(around)) {
				t.Fatalf("%s: vertex %d has degree %d and colour %d of %d", c.Name, v, len(around), colour, found.Colors)
			}
			for u := range around {
				if colours[u] == colour {
					t.Fatalf("%s: %d and %d have one colour", c.Name, u, v)
				}
			}
		}
	})
}

func TestColouringsAreProperAndWithinTheDegrees(t *testing.T) {
	partitiontest.Sweep(t, func(t *testing.T, p int) {
		for _, c := range cases(2000) {
			checkColouring(t, p, c)
		}
	})
}

func independentSet(t *testing.T, p int, edges []graph.Edge) (members []int64, costs []partition.Cost) {
	costs = partitiontest.Run(t, p, len(edges), func(m *partition.Machine) {
		table := IndependentSet(m, partitiontest.Table(t, m, edges))
		if members = partitiontest.Rows(m, table); table.Rows() != int64(len(members)) {
			t.Errorf("%d members are counted as %d", len(members), table.Rows())
		}
	})
	slices.Sort(members)
	return members, costs
}

func TestTheIndependentSetIsMaximalAndTheSameOnEveryMachine(t *testing.T) {
	for _, c := range cases(2000) {
		want, _ := independentSet(t, 0, c.Edges)
		isMember := func(v int64) bool { _, found := slices.BinarySearch(want, v); return found }
		members := 0
		for v, around := range neighboursIn(c.Edges) {
			if isMember(v) == slices.ContainsFunc(slices.Collect(maps.Keys(around)), isMember) {
				t.Fatalf("%s: vertex %d is beside another member, or could be added", c.Name, v)
			}
			if isMember(v) {
				members++
			}
		}
		if members != len(want) {
			t.Fatalf("%s: %d members are repeated or unknown", c.Name, len(want)-members)
		}
		for _, p := range []int{1, 2, 3, 7, 16, 41} {
			if got, _ := independentSet(t, p, graphtest.Permuted(graphtest.Seeded(uint64(p)), c.Edges)); !slices.Equal(got, want) {
				t.Errorf("%s: %d partitions give another set", c.Name, p)
			}
		}
	}
}

// The graphs also have more vertices than one bucket of the kernel.
func TestNoShapeSwampsATaskOrTakesManyRounds(t *testing.T) {
	const n, p = 40_000, 16
	rng := graphtest.Seeded(2)
	for _, c := range []graphtest.Case{
		{Name: "star", Edges: graphtest.Star(n)},
		{Name: "path", Edges: graphtest.Scramble(rng, graphtest.Path(n))},
		{Name: "clique", Edges: clique(283)},
		{Name: "skewed", Edges: skewed(n)},
		{Name: "one edge", Edges: slices.Repeat([]graph.Edge{{U: 1, V: 2}}, n)},
	} {
		checkColouring(t, 0, c)
		_, independent := independentSet(t, p, c.Edges)
		for _, costs := range [][]partition.Cost{checkColouring(t, p, c), independent} {
			if most := partitiontest.MaxTaskRows(costs); most > 8*n/p || len(costs) > 56 {
				t.Errorf("%s: %d rounds up to %s, and %d rows in one task", c.Name, len(costs), costs[len(costs)-1].Step, most)
			}
		}
	}
}

func TestManyTasksNeedFewMoreColoursThanOne(t *testing.T) {
	edges := skewed(40_000)
	colours := func(p int) (count int64) {
		partitiontest.Run(t, p, len(edges), func(m *partition.Machine) { count = Color(m, partitiontest.Table(t, m, edges)).Colors })
		return count
	}
	if one, many := colours(1), colours(16); many > one*5/4 {
		t.Errorf("one task needs %d colours, and 16 need %d", one, many)
	}
}
