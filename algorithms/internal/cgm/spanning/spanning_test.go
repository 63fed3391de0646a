package spanning_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/spanning"
	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

// sets is a union-find on a map.
type sets map[int64]int64

func (s sets) find(v int64) int64 {
	if up, ok := s[v]; !ok {
		s[v] = v
	} else if up != v {
		s[v] = s.find(up)
	}
	return s[v]
}

var marksOf = partition.DefineView("test.marks", func(t *partition.Task, in spanning.Choice, part int, emit func([]bool)) {
	in.Scan(t, part, func(_ []graph.InputEdge, chosen []bool) { emit(chosen) })
})

// check requires a forest that spans the graph, with no later copy of a row. The caller claims so many vertices.
func check(t *testing.T, m *partition.Machine, c graphtest.Case, claimed int) {
	var rows, marked []graph.InputEdge
	for i, e := range c.Edges {
		rows = append(rows, graph.InputEdge{U: e.U, V: e.V, Row: int64(3 * i)})
	}
	got := spanning.ForestAmong(m, partitiontest.Table(t, m, rows), int64(claimed))
	marks, forest, seen := partitiontest.Rows(m, marksOf.Of(got.Choice, got.Choice.Edges.Parts(), int64(len(rows)))), sets{}, map[graph.Edge]bool{}
	for i, e := range rows {
		pair := graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V)}
		if u, v := forest.find(e.U), forest.find(e.V); marks[i] && (u == v || seen[pair]) {
			t.Fatalf("%s: row %d closes a cycle or repeats another", c.Name, i)
		} else if marks[i] {
			forest[u], marked = v, append(marked, e)
		}
		seen[pair] = true
	}
	if slices.ContainsFunc(rows, func(e graph.InputEdge) bool { return forest.find(e.U) != forest.find(e.V) }) {
		t.Errorf("%s: the forest does not span", c.Name)
	}
	if !slices.Equal(partitiontest.Rows(m, got.Edges), marked) || got.Edges.Rows() != int64(len(marked)) || got.Vertices != int64(len(forest)) {
		t.Errorf("%s: %d edges and %d vertices, want %d and %d", c.Name, got.Edges.Rows(), got.Vertices, len(marked), len(forest))
	}
}

func cases(rng *rand.Rand, n int) []graphtest.Case {
	twice := graphtest.Grid(rng, n/2)
	return append(graphtest.Cases(rng, n), graphtest.Case{Name: "grid twice", Edges: graphtest.Scramble(rng, append(twice, twice...))})
}

func TestForest(t *testing.T) {
	partitiontest.Sweep(t, func(t *testing.T, partitions int) {
		for _, c := range cases(rand.New(rand.NewPCG(1, uint64(partitions))), 4000) {
			for _, claimed := range []int{2 * len(c.Edges), 20} {
				partitiontest.Run(t, partitions, len(c.Edges), func(m *partition.Machine) { check(t, m, c, claimed) })
			}
		}
	})
}

// In these budgets the vertices fit by number: at once, after hooking, or not as soon as was claimed.
func TestForestByNumbers(t *testing.T) {
	for _, run := range []struct{ memory, claimed int }{{256 << 10, 24_000}, {64 << 10, 24_000}, {64 << 10, 5000}} {
		config, numbered := partitiontest.Config(0), 0
		config.Memory = int64(run.memory)
		for _, c := range cases(rand.New(rand.NewPCG(2, 0)), 12_000) {
			costs, err := partitiontest.Try(t, config, len(c.Edges), func(m *partition.Machine) { check(t, m, c, run.claimed) })
			if err != nil {
				t.Fatal(err)
			}
			if slices.ContainsFunc(costs, func(c partition.Cost) bool { return c.Step == "spanning.join" }) {
				numbered++
			}
		}
		if numbered == 0 {
			t.Errorf("%+v: no graph was numbered", run)
		}
	}
}

func TestLoadAndRoundsOnEveryShape(t *testing.T) {
	const n, p = 60_000, 16
	for _, c := range cases(rand.New(rand.NewPCG(3, 0)), n) {
		costs := partitiontest.Run(t, p, len(c.Edges), func(m *partition.Machine) { check(t, m, c, 2*n) })
		if most := partitiontest.MaxTaskRows(costs); most > 6*n/p || len(costs) > 16 {
			t.Errorf("%s: %d rounds, and %d rows in one task", c.Name, len(costs), most)
		}
	}
}
