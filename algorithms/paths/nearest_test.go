package paths_test

import (
	"cmp"
	"errors"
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

func float(cell int64) float64 { return math.Float64frombits(uint64(cell)) }
func cellOf(x float64) int64   { return int64(math.Float64bits(x)) }

// weigh gives each edge one of some weights.
func weigh(rng *rand.Rand, edges []graph.Edge, weights ...int64) (arcs []paths.Arc) {
	for _, e := range edges {
		arcs = append(arcs, paths.Arc{U: e.U, V: e.V, Weight: weights[rng.IntN(len(weights))]})
	}
	return arcs
}

// instance is a graph and a query, in slices.
type instance struct {
	arcs              []paths.Arc
	vertices, sources []int64
	float             bool
	paths.NearestQuery
}

func (in instance) graph(t *testing.T, m *partition.Machine) paths.Graph {
	return paths.Graph{Arcs: partitiontest.Table(t, m, in.arcs), Vertices: partitiontest.Table(t, m, in.vertices), Float: in.float}
}

func (in instance) nearest(t *testing.T, m *partition.Machine) []paths.Reached {
	in.Sources = partitiontest.Table(t, m, in.sources)
	found := paths.Nearest(m, in.graph(t, m), in.NearestQuery)
	rows := partitiontest.Rows(m, found)
	if int64(len(rows)) != found.Rows() {
		t.Errorf("%d rows, but the table says %d", len(rows), found.Rows())
	}
	return rows
}

// extend needs no case for comparing, since floats that are not negative are in the order of their bits.
func (in instance) extend(distance, weight int64) int64 {
	switch {
	case !in.Weighted:
		return distance + 1
	case in.float:
		return cellOf(float(distance) + float(weight))
	}
	return distance + weight
}

// relax is the algorithm of Bellman and Ford, with a queue.
func relax(out map[int64][]paths.Arc, values map[int64]int64, offer func(a paths.Arc, value int64) (int64, bool)) {
	var queue []int64
	for v := range values {
		queue = append(queue, v)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, a := range out[queue[0]] {
			value, ok := offer(a, values[a.U])
			if old, reached := values[a.V]; ok && (!reached || value < old) {
				values[a.V], queue = value, append(queue, a.V)
			}
		}
	}
}

func (in instance) check(t *testing.T, name string, got []paths.Reached) {
	t.Helper()
	out, distance, source := map[int64][]paths.Arc{}, map[int64]int64{}, map[int64]int64{}
	for _, a := range in.arcs {
		if out[a.U] = append(out[a.U], a); !in.Directed {
			out[a.V] = append(out[a.V], paths.Arc{U: a.V, V: a.U, Weight: a.Weight})
		}
	}
	for _, v := range in.sources {
		distance[v], source[v] = 0, v
	}
	relax(out, distance, func(a paths.Arc, d int64) (int64, bool) {
		return in.extend(d, a.Weight), !in.Limited || in.extend(d, a.Weight) <= in.Limit
	})
	tight := func(a paths.Arc) bool {
		d, reached := distance[a.V]
		return reached && d == in.extend(distance[a.U], a.Weight)
	}
	relax(out, source, func(a paths.Arc, s int64) (int64, bool) { return s, tight(a) })
	links, children := map[graph.Edge]bool{}, map[int64][]int64{}
	for u := range distance {
		for _, a := range out[u] {
			links[graph.Edge{U: u, V: a.V}] = links[graph.Edge{U: u, V: a.V}] || tight(a) && source[u] == source[a.V]
		}
	}
	var rooted []int64
	for _, r := range got {
		if d, reached := distance[r.Vertex]; !reached || r.Distance != d || r.Source != source[r.Vertex] || r.Root != (r.Source == r.Vertex) {
			t.Fatalf("%s, %+v: %+v, but the distance is %d from %d", name, in.NearestQuery, r, d, source[r.Vertex])
		}
		if r.Root {
			rooted = append(rooted, r.Vertex)
		} else if children[r.Parent] = append(children[r.Parent], r.Vertex); !links[graph.Edge{U: r.Parent, V: r.Vertex}] {
			t.Fatalf("%s, %+v: the parent of %+v is on no shortest path", name, in.NearestQuery, r)
		}
	}
	for i := 0; i < len(rooted) && i < len(got); i++ {
		rooted = append(rooted, children[rooted[i]]...)
	}
	if slices.Sort(rooted); len(got) != len(distance) || len(slices.Compact(rooted)) != len(distance) {
		t.Fatalf("%s, %+v: %d rows, with %d below a root, for %d vertices", name, in.NearestQuery, len(got), len(rooted), len(distance))
	}
}

func TestNearestAgainstBellmanFord(t *testing.T) {
	const lone = 987654321
	partitiontest.Sweep(t, func(t *testing.T, p int) {
		rng := graphtest.Seeded(uint64(p))
		for _, c := range graphtest.Cases(rng, 600) {
			in := instance{vertices: []int64{lone}, float: rng.IntN(2) == 0}
			in.Directed, in.Weighted, in.Limited, in.Limit = rng.IntN(3) == 0, rng.IntN(3) > 0, rng.IntN(4) == 0, 9
			weights := []int64{0, 1, 2, 5, 90}
			if in.float = in.float && in.Weighted; in.float {
				// 0.1 + 0.2 is not 0.3, but is after adding 1. And 1e-20 adds nothing to those.
				weights, in.Limit = []int64{cellOf(0), cellOf(0.1), cellOf(0.2), cellOf(0.3), cellOf(1), cellOf(1e-20)}, cellOf(2.5)
			}
			in.arcs = weigh(rng, c.Edges, weights[rng.IntN(2):]...)
			for range []int{1, 1, 6, 200}[rng.IntN(4)] {
				in.sources = append(in.sources, lone)
				if len(c.Edges) > 0 && rng.IntN(20) > 0 {
					in.sources[len(in.sources)-1] = c.Edges[rng.IntN(len(c.Edges))].U
				}
			}
			partitiontest.Run(t, p, len(in.arcs), func(m *partition.Machine) { in.check(t, c.Name, in.nearest(t, m)) })
		}
	})
}

// Sweeps finish the first graph, and leave the second's tail to a search.
func TestOneSourceInADenseGraph(t *testing.T) {
	rng := graphtest.Seeded(1)
	var band []graph.Edge
	for i := range int64(3000) {
		band = append(band, graph.Edge{U: i / 10, V: i/10 + rng.Int64N(9) - 3})
	}
	for _, edges := range [][]graph.Edge{graphtest.Random(rng, 300, 3000), band} {
		for _, q := range []paths.NearestQuery{{}, {Directed: true}, {Limited: true, Limit: 2}, {Directed: true, Limited: true, Limit: 20}} {
			in := instance{arcs: weigh(rng, edges, 1), sources: []int64{edges[0].U}, NearestQuery: q}
			partitiontest.Run(t, 0, len(edges), func(m *partition.Machine) { in.check(t, "dense", in.nearest(t, m)) })
		}
	}
}

func TestDepthDoesNotBecomeRounds(t *testing.T) {
	const n, p = 30_000, 16
	for name, edges := range map[string][]graph.Edge{"path": graphtest.Path(n), "grid": graphtest.Grid(graphtest.Seeded(1), n), "star": graphtest.Star(n)} {
		rng := graphtest.Seeded(2)
		in := instance{arcs: weigh(rng, graphtest.Scramble(rng, edges), 1, 2, 7)}
		in.sources, in.Weighted = []int64{in.arcs[0].U}, true
		costs := partitiontest.Run(t, p, len(edges), func(m *partition.Machine) { in.check(t, name, in.nearest(t, m)) })
		if rows := partitiontest.MaxTaskRows(costs); len(costs) > 100 || rows > 30*n/p {
			t.Errorf("%s: %d rounds, and %d rows in one task", name, len(costs), rows)
		}
	}
}

// refusal returns the error that a driver ends with.
func refusal(t *testing.T, p, size int, driver func(m *partition.Machine)) error {
	_, err := partitiontest.Try(t, partitiontest.Config(p), size, driver)
	return cmp.Or(err, errors.New("no refusal"))
}

func TestNearestRefusesUnknownSourcesAndOverflow(t *testing.T) {
	for _, p := range []int{0, 3} {
		in := instance{arcs: weigh(graphtest.Seeded(1), graphtest.Path(400), 0), sources: []int64{0}}
		in.Weighted, in.Directed = true, true
		run := func(m *partition.Machine) { in.nearest(t, m) }
		in.arcs[10].Weight, in.arcs[390].Weight = math.MaxInt64-1, 1
		partitiontest.Run(t, p, 400, func(m *partition.Machine) { in.check(t, "the greatest distance", in.nearest(t, m)) })
		in.arcs[395].Weight = 1
		if err := refusal(t, p, 400, run); !strings.Contains(err.Error(), "distance to vertex 396 is too large") {
			t.Errorf("p=%d: %v", p, err)
		}
		in.Limited, in.Limit = true, math.MaxInt64
		partitiontest.Run(t, p, 400, func(m *partition.Machine) {
			if rows := in.nearest(t, m); len(rows) != 396 {
				t.Errorf("p=%d: %d vertices within the limit", p, len(rows))
			}
		})
		in.float, in.Limited, in.arcs[10].Weight, in.arcs[390].Weight = true, false, cellOf(1e308), cellOf(1e308)
		if err := refusal(t, p, 400, run); !strings.Contains(err.Error(), "distance to vertex 391 is too large") {
			t.Errorf("p=%d: %v", p, err)
		}
		in.sources = []int64{3, 777}
		if err := refusal(t, p, 400, run); !strings.Contains(err.Error(), "source 777 is not a vertex") {
			t.Errorf("p=%d: %v", p, err)
		}
	}
}

func TestNearestRefusesWhatIsNoLength(t *testing.T) {
	for _, c := range []struct {
		float         bool
		weight, limit int64
		want          string
	}{
		{false, -1, 5, "weights must be 0 or more"},
		{true, cellOf(-1), cellOf(5), "weights must be finite, and 0 or more"},
		{true, cellOf(math.NaN()), cellOf(5), "weights must be finite, and 0 or more"},
		{false, 1, -5, "limit"},
		{true, cellOf(1), cellOf(math.NaN()), "limit"},
	} {
		in := instance{arcs: []paths.Arc{{U: 1, V: 2, Weight: c.weight}}, sources: []int64{1}, float: c.float}
		in.Weighted, in.Limited, in.Limit = true, true, c.limit
		if err := refusal(t, 0, 1, func(m *partition.Machine) { in.nearest(t, m) }); !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q, got: %v", c.want, err)
		}
	}
}
