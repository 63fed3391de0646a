package clustering

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

// oracle follows the definition: it searches for components, and takes the weakest edges out of those that are too large.
func oracle(edges []Edge, q Query) (members []Member, sizes []Size) {
	var vertices []int64
	var distinct []Edge
	at := map[[2]int64]int{}
	for _, e := range edges {
		vertices = append(vertices, e.U, e.V)
		pair := [2]int64{min(e.U, e.V), max(e.U, e.V)}
		if i, seen := at[pair]; seen && !q.Parallel {
			distinct[i].Weight = max(distinct[i].Weight, e.Weight)
		} else if e.U != e.V {
			at[pair], distinct = len(distinct), append(distinct, e)
		}
	}
	around := map[int64][]Edge{}
	for _, e := range distinct {
		around[e.U], around[e.V] = append(around[e.U], e), append(around[e.V], Edge{e.V, e.U, e.Weight})
	}
	var split func(threshold int, vertices []int64, least int64, none bool)
	split = func(threshold int, vertices []int64, least int64, none bool) {
		seen := map[int64]bool{}
		for _, start := range vertices {
			if seen[start] {
				continue
			}
			seen[start] = true
			found, size := []int64{start}, Size{Threshold: int64(threshold), Weakest: math.MaxInt64}
			for i := 0; i < len(found); i++ {
				for _, e := range around[found[i]] {
					if none || e.Weight < least {
						continue
					}
					if size.Edges, size.Weakest = size.Edges+1, min(size.Weakest, e.Weight); !seen[e.V] {
						seen[e.V], found = true, append(found, e.V)
					}
				}
			}
			if q.MaxSize > 0 && int64(len(found)) > q.MaxSize {
				split(threshold, found, size.Weakest+1, size.Weakest == math.MaxInt64)
				continue
			}
			size.Cluster, size.Vertices, size.Edges = slices.Min(found), int64(len(found)), size.Edges/2
			sizes = append(sizes, size)
			for _, v := range found {
				members = append(members, Member{size.Threshold, v, size.Cluster})
			}
		}
	}
	for threshold, least := range q.Thresholds {
		split(threshold, vertices, least, false)
	}
	return members, sizes
}

func requireSame[T comparable](t *testing.T, got, want []T, stated int64) {
	t.Helper()
	counts := map[T]int{}
	for _, row := range got {
		counts[row]++
	}
	for _, row := range want {
		if counts[row]--; counts[row] < 0 {
			t.Fatalf("%+v is missing", row)
		}
	}
	if len(got) != len(want) || stated != int64(len(want)) {
		t.Fatalf("%d rows, and %d stated; want %d", len(got), stated, len(want))
	}
}

func check(t *testing.T, config partition.Config, edges []Edge, q Query) []partition.Cost {
	t.Helper()
	members, sizes := oracle(edges, q)
	costs, err := partitiontest.Try(t, config, len(edges), func(m *partition.Machine) {
		found := Cut(m, Graph{Edges: partitiontest.Table(t, m, edges)}, q)
		requireSame(t, partitiontest.Rows(m, found.Members), members, found.Members.Rows())
		requireSame(t, partitiontest.Rows(m, found.Sizes), sizes, found.Sizes.Rows())
		if found.Vertices*int64(len(q.Thresholds)) != int64(len(members)) {
			t.Errorf("%d vertices", found.Vertices)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return costs
}

func weighted(edges []graph.Edge, weight func(i int) int64) (all []Edge) {
	for i, e := range edges {
		all = append(all, Edge{e.U, e.V, weight(i)})
	}
	return all
}

func randomQuery(rng *rand.Rand, weights int64) Query {
	q := Query{Thresholds: []int64{-weights / 2}, MaxSize: []int64{0, 1, 2, 5, 30, 150}[rng.IntN(6)], Parallel: rng.IntN(4) == 0}
	for range rng.IntN(5) {
		q.Thresholds = append(q.Thresholds, rng.Int64N(weights+1)-weights/2)
	}
	slices.Sort(q.Thresholds)
	return q
}

func TestCutAgreesWithTheDefinition(t *testing.T) {
	partitiontest.Sweep(t, func(t *testing.T, p int) {
		t.Parallel()
		rng := graphtest.Seeded(uint64(p))
		for _, c := range slices.Concat(graphtest.Cases(rng, 600), graphtest.Forests(rng, 600)) {
			weights := []int64{1, 4, 40, 1 << 40}[rng.IntN(4)]
			q := randomQuery(rng, weights)
			// A few rows are below every threshold.
			edges := weighted(c.Edges, func(int) int64 { return rng.Int64N(weights) - weights/2 - int64(rng.IntN(100)/99)*weights })
			t.Run(fmt.Sprint(c.Name, q), func(t *testing.T) { check(t, partitiontest.Config(p), edges, q) })
		}
	})
}

func TestExtremeWeights(t *testing.T) {
	rng, extremes := graphtest.Seeded(1), []int64{math.MinInt64 + 1, -1, 0, math.MaxInt64, math.MaxInt64}
	edges := weighted(graphtest.Scramble(rng, graphtest.Path(400)), func(int) int64 { return extremes[rng.IntN(len(extremes))] })
	for _, p := range []int{0, 7} {
		check(t, partitiontest.Config(p), edges, Query{Thresholds: extremes[:4], MaxSize: 3})
	}
}

func TestCutRefusesAQueryOutOfRange(t *testing.T) {
	for _, q := range []Query{
		{}, {Thresholds: []int64{2, 1}}, {Thresholds: []int64{math.MinInt64}}, {Thresholds: make([]int64, maxThresholds+1)}, {Thresholds: []int64{1}, MaxSize: -1},
	} {
		if _, err := partitiontest.Try(t, partitiontest.Config(0), 0, func(m *partition.Machine) { Cut(m, Graph{}, q) }); err == nil {
			t.Errorf("%v was taken", q)
		}
	}
}

func TestRoundsAndLoadsAreBoundedOnAnyShape(t *testing.T) {
	const n, p = 6000, 16
	rng := graphtest.Seeded(2)
	var comb []graph.Edge // The way back along its spine passes many blocks.
	for v := range int64(n) {
		comb = append(comb, graph.Edge{U: v + 1, V: []int64{v, v - 100}[min(max(v-n/2, 0), 1)]})
	}
	for name, edges := range map[string][]Edge{
		"rising path":   weighted(graphtest.Path(n), func(i int) int64 { return int64(i) / 20 }),
		"rising star":   weighted(graphtest.Star(n), func(i int) int64 { return int64(i) / 20 }),
		"equal weights": weighted(graphtest.Scramble(rng, graphtest.Path(n)), func(int) int64 { return 150 }),
		"comb":          weighted(comb, func(int) int64 { return rng.Int64N(300) }),
		"one pair":      weighted(make([]graph.Edge, n), func(i int) int64 { return int64(i) }),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if name == "one pair" {
				for i := range edges {
					edges[i].V = 1
				}
			}
			edges = graphtest.Permuted(rand.New(rand.NewPCG(1, 1)), edges)
			few := check(t, partitiontest.Config(p), edges, Query{Thresholds: []int64{0}, MaxSize: n / 2})
			many := check(t, partitiontest.Config(p), edges, Query{Thresholds: []int64{0, 30, 60, 90, 120, 150, 180, 210}, MaxSize: 7})
			// A sort of few rows needs no samples.
			if len(many) > len(few)+1 {
				t.Errorf("%d rounds for many thresholds and cuts, and %d for few", len(many), len(few))
			}
			busiest := slices.MaxFunc(slices.Concat(few, many), func(a, b partition.Cost) int { return cmp.Compare(a.MaxTaskRows, b.MaxTaskRows) })
			if busiest.MaxTaskRows > 10*n/p {
				t.Errorf("a task of %s took %d rows", busiest.Step, busiest.MaxTaskRows)
			}
		})
	}
}

// In this budget the edges fit one task, but not with their vertices; and the credits of the dense graph take several passes.
func TestTightMemory(t *testing.T) {
	rng, config := graphtest.Seeded(3), partitiontest.Config(0)
	config.Memory = 1 << 20
	q := Query{Thresholds: []int64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}}
	for _, edges := range [][]graph.Edge{graphtest.Path(9000), graphtest.Random(rng, 3000, 50_000)} {
		check(t, config, weighted(edges, func(int) int64 { return rng.Int64N(10) }), q)
	}
}

// These edges fill several buckets of one task.
func TestManyEdgesInOneTask(t *testing.T) {
	rng := graphtest.Seeded(4)
	edges := weighted(graphtest.Random(rng, 900, 70_000), func(int) int64 { return rng.Int64N(50) * rng.Int64N(50) * rng.Int64N(50) / 1000 })
	for _, maxSize := range []int64{0, 850} {
		if costs := check(t, partitiontest.Config(0), edges, Query{Thresholds: []int64{1, 30, 90}, MaxSize: maxSize}); len(costs) != 1 {
			t.Errorf("%d rounds", len(costs))
		}
	}
}
