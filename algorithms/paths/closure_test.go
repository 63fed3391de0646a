package paths_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/algorithms/paths"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

// rules are a semiring on floats, with weights for which those are exact.
type rules struct {
	plus, times func(a, b float64) float64
	weights     []float64
}

func add(a, b float64) float64      { return a + b }
func multiply(a, b float64) float64 { return a * b }

var semirings = map[paths.Semiring]rules{
	paths.Hops:     {math.Min, add, []float64{1}},
	paths.Shortest: {math.Min, add, []float64{0, 1, 4, 30}},
	paths.Widest:   {math.Max, math.Min, []float64{-7, -1, 0, 2, 50}},
	paths.Reliable: {math.Max, multiply, []float64{1, 1, 1, 1, 0.5, 0.5, 0}},
	paths.Total:    {add, multiply, []float64{1, 1, 1, 2, -1, 0}},
}

// floydWarshall also adds up all paths, if the graph has no cycle.
func (r rules) floydWarshall(arcs []paths.Arc) map[graph.Edge]float64 {
	values, into, from := map[graph.Edge]float64{}, map[int64][]int64{}, map[int64][]int64{}
	offer := func(u, v int64, x float64) {
		if old, ok := values[graph.Edge{U: u, V: v}]; ok {
			values[graph.Edge{U: u, V: v}] = r.plus(old, x)
		} else if u != v {
			values[graph.Edge{U: u, V: v}], into[v], from[u] = x, append(into[v], u), append(from[u], v)
		}
	}
	for _, a := range arcs {
		offer(a.U, a.V, float(a.Weight))
	}
	for k := range from {
		for _, u := range into[k] {
			for _, v := range from[k] {
				offer(u, v, r.times(values[graph.Edge{U: u, V: k}], values[graph.Edge{U: k, V: v}]))
			}
		}
	}
	return values
}

func (in instance) closure(t *testing.T, m *partition.Machine, s paths.Semiring, maxRows int64) []paths.Pair {
	q := paths.ClosureQuery{Semiring: s, Sources: partitiontest.Table(t, m, in.sources), FromAll: in.sources == nil, MaxRows: maxRows}
	return partitiontest.Rows(m, paths.Closure(m, in.graph(t, m), q))
}

// checkClosure allows exactly as many rows as there are, so that dense products go in waves.
func checkClosure(t *testing.T, rng *rand.Rand, p int, s paths.Semiring, edges []graph.Edge, sources int) []partition.Cost {
	var weights []int64
	for _, w := range semirings[s].weights {
		weights = append(weights, cellOf(w))
	}
	in := instance{arcs: weigh(rng, edges, weights...), vertices: []int64{-5}, float: s == paths.Reliable || rng.IntN(2) == 0}
	want := semirings[s].floydWarshall(in.arcs)
	for i := 0; i < len(edges) && !in.float; i++ {
		in.arcs[i].Weight = int64(float(in.arcs[i].Weight))
	}
	for range min(sources, len(edges)) {
		in.sources = append(in.sources, edges[rng.IntN(len(edges))].U)
	}
	if in.sources != nil {
		in.sources = append(in.sources, -5)
		maps.DeleteFunc(want, func(pair graph.Edge, _ float64) bool { return !slices.Contains(in.sources, pair.U) })
	}
	return partitiontest.Run(t, p, len(edges), func(m *partition.Machine) {
		for _, pair := range in.closure(t, m, s, int64(len(want))) {
			got := float64(pair.Value)
			if in.float && s != paths.Hops {
				got = float(pair.Value)
			}
			if value, ok := want[graph.Edge{U: pair.Src, V: pair.Dst}]; !ok || got != value {
				t.Fatalf("%s from %d sources: %d to %d is %v, want %v (%v)", s, sources, pair.Src, pair.Dst, got, value, ok)
			}
			delete(want, graph.Edge{U: pair.Src, V: pair.Dst})
		}
		if len(want) > 0 {
			t.Fatalf("%s from %d sources: %d pairs are missing", s, sources, len(want))
		}
	})
}

// bowTie leads from so many vertices through one to as many more.
func bowTie(n int64) (edges []graph.Edge) {
	for v := range n {
		edges = append(edges, graph.Edge{U: v, V: n}, graph.Edge{U: n, V: n + 1 + v})
	}
	return edges
}

func diamond(n int64) (edges []graph.Edge) {
	for v := range n {
		edges = append(edges, graph.Edge{U: 0, V: v + 1}, graph.Edge{U: v + 1, V: n + 1})
	}
	return edges
}

func TestClosureAgainstFloydWarshall(t *testing.T) {
	steps := map[string]bool{}
	for _, p := range []int{0, 1, 2, 3, 7, 16} {
		rng := graphtest.Seeded(uint64(p))
		for _, s := range []paths.Semiring{paths.Hops, paths.Shortest, paths.Widest, paths.Reliable, paths.Total} {
			shapes := [][]graph.Edge{graphtest.Random(rng, 40, 280), graphtest.Random(rng, 300, 280), graphtest.Grid(rng, 300), bowTie(70), diamond(140), graphtest.Star(280), nil}
			for _, sources := range []int{0, 3, 30} {
				edges := slices.Clone(shapes[rng.IntN(len(shapes))])
				if s == paths.Total {
					for i, e := range edges {
						edges[i] = graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V) + 1}
					}
				}
				for _, cost := range checkClosure(t, rng, p, s, edges, sources) {
					steps[cost.Step] = true
				}
			}
		}
	}
	for _, step := range []string{"closure.search", "closure.count", "closure.harvest", "closure.multiply", "closure.grids"} {
		if !steps[step] {
			t.Errorf("no graph needed %s", step)
		}
	}
}

func TestClosureDoublesAndSpreadsHubs(t *testing.T) {
	const p = 7
	rng := graphtest.Seeded(1)
	if costs := checkClosure(t, rng, p, paths.Shortest, graphtest.Path(200), 0); len(costs) > 50 {
		t.Errorf("a path takes %d rounds", len(costs))
	}
	for name, c := range map[string]struct {
		edges []graph.Edge
		pairs int64
	}{"bow tie": {bowTie(200), 200 * 202}, "diamond": {diamond(10_000), 20_001}, "star": {graphtest.Star(20_000), 20_000}} {
		if rows := partitiontest.MaxTaskRows(checkClosure(t, rng, p, paths.Hops, c.edges, 0)); rows > 3*c.pairs/p {
			t.Errorf("%s: one task takes in %d rows, for %d pairs", name, rows, c.pairs)
		}
	}
}

func TestTheZeroQueryCountsHopsWithoutALimit(t *testing.T) {
	partitiontest.Run(t, 0, 2, func(m *partition.Machine) {
		g := instance{arcs: []paths.Arc{{U: 1, V: 2, Weight: 9}, {U: 2, V: 3, Weight: 9}}}.graph(t, m)
		got := partitiontest.Rows(m, paths.Closure(m, g, paths.ClosureQuery{Sources: partitiontest.Table(t, m, []int64{1})}))
		if want := []paths.Pair{{Src: 1, Dst: 2, Value: 1}, {Src: 1, Dst: 3, Value: 2}}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestClosureRefusals(t *testing.T) {
	path := func(n int, weight int64) instance {
		return instance{arcs: weigh(graphtest.Seeded(1), graphtest.Path(n), weight)}
	}
	cycle, loop, fromFew, fromMany := path(100, 1), path(100, 1), path(100, 1), path(100, 1)
	cycle.arcs, loop.arcs = append(cycle.arcs, paths.Arc{U: 72, V: 71}), append(loop.arcs, paths.Arc{U: 9, V: 9})
	fromFew.sources, fromMany.sources = []int64{777}, append(make([]int64, 50), 777)
	for _, p := range []int{0, 3} {
		for _, c := range []struct {
			in      instance
			s       paths.Semiring
			maxRows int64
			want    string
		}{
			{cycle, paths.Total, 1e9, "from 71 to 72 lies on one"},
			{loop, paths.Total, 1e9, "from 9 to 9 lies on one"},
			{path(100, 2), paths.Total, 1e9, "paths to vertex 63 is too large"},
			{path(100, 1<<57), paths.Shortest, 1e9, "paths to vertex 64 is too large"},
			{path(100, 1), "longest", 0, `no semiring "longest"`},
			{path(100, -1), paths.Shortest, 0, "must be 0 or more"},
			{path(100, 2), paths.Reliable, 0, "must be from 0 to 1"},
			{path(100, math.MinInt64), paths.Widest, 0, "must be above -2^63"},
			{instance{arcs: path(100, cellOf(math.NaN())).arcs, float: true}, paths.Widest, 0, "must be numbers"},
			{instance{arcs: path(100, cellOf(math.Inf(-1))).arcs, float: true}, paths.Total, 0, "must be finite"},
			{fromFew, paths.Hops, 1e9, "source 777 is not"},
			{fromMany, paths.Hops, 1e9, "source 777 is not"},
			{path(100, 1), paths.Hops, 5049, "--max-rows is 5049"},
			// The whole result would have 200 million rows.
			{path(20_000, 1), paths.Hops, 50_000, "--max-rows is 50000"},
			{instance{arcs: weigh(graphtest.Seeded(1), bowTie(20_000), 1)}, paths.Hops, 1e8, "--max-rows is 100000000"},
		} {
			err := refusal(t, p, len(c.in.arcs), func(m *partition.Machine) { c.in.closure(t, m, c.s, c.maxRows) })
			if !strings.Contains(err.Error(), c.want) {
				t.Errorf("p=%d: want %q, got: %v", p, c.want, err)
			}
		}
	}
}
