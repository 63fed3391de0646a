package matching_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/blossom"
	"github.com/cgmjob/cgmjob/algorithms/matching"
	"github.com/cgmjob/cgmjob/internal/int128"
	"github.com/cgmjob/cgmjob/internal/prices"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

type (
	edges  = []graph.WeightedEdge
	driver func(*partition.Machine, partition.Table[graph.WeightedEdge]) matching.Result
)

var withoutWeights = partition.DefineEach("test.without-weights", func(e *graph.WeightedEdge) graph.InputEdge { return e.InputEdge })

func maximal(m *partition.Machine, in partition.Table[graph.WeightedEdge]) matching.Result {
	return matching.Maximal(m, withoutWeights.Of(in))
}

func maximum(m *partition.Machine, in partition.Table[graph.WeightedEdge]) matching.Result {
	return matching.Maximum(m, withoutWeights.Of(in))
}

func weigh(plain []graph.Edge, weight func(row int) int64) (all edges) {
	for row, e := range plain {
		all = append(all, graph.WeightedEdge{InputEdge: graph.InputEdge{U: e.U, V: e.V, Row: int64(row)}, Weight: weight(row)})
	}
	return all
}

func rising(row int) int64 { return int64(row) }

// cases adds shapes that the reductions can take apart, wholly or nearly.
func cases(rng *rand.Rand, n int64) []graphtest.Case {
	var tree, theta, subdivided, triangles []graph.Edge
	for v := range n {
		tree = append(tree, graph.Edge{U: v + 1, V: max(0, v-rng.Int64N(5))})
		theta = append(theta, graph.Edge{U: -1 - v%2, V: v / 2})
		triangles = append(triangles, graph.Edge{U: v, V: v + 1}, graph.Edge{U: v, V: v + 2*(v%2)})
	}
	for i, e := range graphtest.Random(rng, int(n/8), int(n/4)) {
		for k := range rng.Int64N(6) {
			inner := n + 6*int64(i) + k
			subdivided, e.U = append(subdivided, graph.Edge{U: e.U, V: inner}), inner
		}
		subdivided = append(subdivided, e)
	}
	return append(graphtest.Cases(rng, int(n)),
		graphtest.Case{Name: "tree", Edges: graphtest.Scramble(rng, append(tree, tree[:n/4]...))},
		graphtest.Case{Name: "cycle", Edges: graphtest.Scramble(rng, append(graphtest.Path(int(n)), graph.Edge{U: n}))},
		graphtest.Case{Name: "theta", Edges: graphtest.Scramble(rng, theta)},
		graphtest.Case{Name: "triangles", Edges: graphtest.Scramble(rng, triangles)},
		graphtest.Case{Name: "subdivided", Edges: graphtest.Scramble(rng, subdivided)})
}

type answer struct {
	rows, barrier []int64
	costs         []partition.Cost
}

// numbered is the graph on 0..n-1 without its self-loops, and what its edges are worth.
func numbered(in edges) (number map[int64]int32, plain []adjacency.Edge, worth []int128.Int) {
	number = map[int64]int32{}
	for _, e := range in {
		for _, v := range []int64{e.U, e.V} {
			if _, known := number[v]; !known {
				number[v] = int32(len(number))
			}
		}
		if e.U != e.V {
			plain, worth = append(plain, adjacency.Edge{U: number[e.U], V: number[e.V]}), append(worth, prices.IntegerWorth(e.Weight))
		}
	}
	return number, plain, worth
}

// try runs a driver, and requires a maximal matching of the first rows of their kind.
func try(t *testing.T, config partition.Config, run driver, in edges) (a answer, err error) {
	t.Helper()
	var matched []graph.InputEdge
	var vertices int64
	if a.costs, err = partitiontest.Try(t, config, len(in), func(m *partition.Machine) {
		found := run(m, partitiontest.Table(t, m, in))
		matched, a.barrier, vertices = partitiontest.Rows(m, found.Edges), partitiontest.Rows(m, found.Barrier), found.Vertices
		if found.Edges.Rows() != int64(len(matched)) {
			t.Errorf("%d edges are said to be %d", len(matched), found.Edges.Rows())
		}
	}); err != nil {
		return a, err
	}
	taker := map[int64]*graph.WeightedEdge{}
	for _, e := range matched {
		if in[e.Row].InputEdge != e || e.U == e.V || taker[e.U] != nil || taker[e.V] != nil {
			t.Fatalf("%v is no row of the input, or meets another", e)
		}
		taker[e.U], taker[e.V], a.rows = &in[e.Row], &in[e.Row], append(a.rows, e.Row)
	}
	for _, e := range in {
		if at := taker[e.U]; e.U != e.V && at == taker[e.V] && (at == nil || at.Weight == e.Weight && at.Row > e.Row) {
			t.Fatalf("%v is passed over for %v", e, at)
		}
	}
	if number, _, _ := numbered(in); vertices != int64(len(number)) {
		t.Fatalf("%d vertices are said to be %d", len(number), vertices)
	}
	slices.Sort(a.rows)
	return a, nil
}

func solve(t *testing.T, partitions int, run driver, in edges) answer {
	t.Helper()
	a, err := try(t, partitiontest.Config(partitions), run, in)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func checkGreedy(t *testing.T, in edges, a answer) {
	t.Helper()
	var want []int64
	taken := map[int64]bool{}
	for _, e := range slices.SortedStableFunc(slices.Values(in), func(a, b graph.WeightedEdge) int { return cmp.Compare(b.Weight, a.Weight) }) {
		if e.U != e.V && !taken[e.U] && !taken[e.V] {
			taken[e.U], taken[e.V], want = true, true, append(want, e.Row)
		}
	}
	if slices.Sort(want); !slices.Equal(a.rows, want) {
		t.Fatal("it is not the greedy matching")
	}
}

func checkBarrier(t *testing.T, in edges, a answer) {
	t.Helper()
	number, plain, _ := numbered(in)
	lists, seen, odd := (&graphtest.Graph{N: len(number), Edges: plain}).Neighbors(), map[int32]bool{}, 0
	for _, v := range a.barrier {
		if _, known := number[v]; !known || seen[number[v]] {
			t.Fatalf("the barrier invents or repeats %d", v)
		}
		seen[number[v]] = true
	}
	for start := range int32(len(number)) {
		before := len(seen)
		for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
			if v := queue[0]; !seen[v] {
				seen[v], queue = true, append(queue, lists[v]...)
			}
		}
		odd += (len(seen) - before) % 2
	}
	if bound := len(number) + len(a.barrier) - odd; 2*len(a.rows) != bound {
		t.Fatalf("%d vertices are matched, and the barrier allows %d", 2*len(a.rows), bound)
	}
}

// checkWeight compares with the kernel on the whole graph, which its own tests hold to brute force.
func checkWeight(t *testing.T, in edges, a answer) {
	t.Helper()
	number, plain, worth := numbered(in)
	mate, best := blossom.Heaviest(len(number), plain, worth), map[int32]int128.Int{}
	for i, e := range plain {
		if at := min(e.U, e.V); mate[e.U] == e.V && best[at].Less(worth[i]) {
			best[at] = worth[i]
		}
	}
	var lack int128.Int
	for _, w := range best {
		lack = lack.Add(w)
	}
	for _, row := range a.rows {
		lack = lack.Sub(prices.IntegerWorth(in[row].Weight))
	}
	if lack != (int128.Int{}) {
		t.Fatalf("the weight falls short by %v", lack)
	}
}

func TestAgainstSequentialAnswers(t *testing.T) {
	partitiontest.Sweep(t, func(t *testing.T, partitions int) {
		rng := graphtest.Seeded(uint64(partitions))
		weights := []func(int) int64{rising, func(int) int64 { return rng.Int64N(5) - 2 }, func(int) int64 { return int64(rng.Uint64()) }}
		for i, c := range cases(rng, 600) {
			t.Run(c.Name, func(t *testing.T) {
				plain, in := weigh(c.Edges, func(int) int64 { return 0 }), weigh(c.Edges, weights[(i+partitions)%len(weights)])
				solve(t, partitions, maximal, plain)
				checkGreedy(t, in, solve(t, partitions, matching.Greedy, in))
				// This runs Maximum for its barrier, but drops that one's edges.
				a := solve(t, partitions, matching.Heaviest, in)
				checkBarrier(t, in, a)
				checkWeight(t, in, a)
				if partitions%2 == 1 {
					checkBarrier(t, plain, solve(t, partitions, maximum, plain))
				}
			})
		}
	})
}

func requireCosts(t *testing.T, a answer, rounds int, rows int64) {
	t.Helper()
	if len(a.costs) > rounds || partitiontest.MaxTaskRows(a.costs) > rows {
		t.Errorf("%d rounds and %d rows in a task, where %d and %d should do", len(a.costs), partitiontest.MaxTaskRows(a.costs), rounds, rows)
	}
}

func TestNoTaskTakesAllAndDepthCostsNoRounds(t *testing.T) {
	const n, partitions = 16_000, 16
	for _, c := range cases(graphtest.Seeded(1), n) {
		if !slices.Contains([]string{"sorted path", "star", "tree", "cycle", "theta"}, c.Name) {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			plain, in := weigh(c.Edges, func(int) int64 { return 0 }), weigh(c.Edges, rising)
			most := int64(len(in)) * 3 / 4
			requireCosts(t, solve(t, partitions, maximal, plain), 20, most)
			a := solve(t, partitions, matching.Greedy, in)
			checkGreedy(t, in, a)
			requireCosts(t, a, 130, most)
			a = solve(t, partitions, maximum, plain)
			checkBarrier(t, plain, a)
			requireCosts(t, a, 170, most)
		})
	}
}

func TestTheBarrierSharesTheRoundsOfTheWeights(t *testing.T) {
	in := weigh(graphtest.Path(300), rising)
	if a := solve(t, 0, matching.Heaviest, in); len(a.costs) != 1 {
		t.Errorf("the rounds are %v", a.costs)
	}
}

// In a clique of equal weights, each edge waits for the rows before it.
func TestGreedyGivesSmallComponentsToTasks(t *testing.T) {
	var cliques []graph.Edge
	for first := int64(0); first < 20*60; first += 20 {
		for _, e := range graphtest.Complete(20).Edges {
			cliques = append(cliques, graph.Edge{U: first + int64(e.U), V: first + int64(e.V)})
		}
	}
	in := weigh(cliques, func(int) int64 { return 7 })
	a := solve(t, 16, matching.Greedy, in)
	checkGreedy(t, in, a)
	requireCosts(t, a, 35, int64(len(in))/2)
}

func TestARefusalNamesABudgetThatServes(t *testing.T) {
	rng := graphtest.Seeded(2)
	for _, run := range []driver{maximum, matching.Heaviest} {
		config := partitiontest.Config(0)
		config.Memory = 1 << 20
		path := weigh(graphtest.Path(12_000), func(int) int64 { return rng.Int64N(100) })
		if _, err := try(t, config, run, path); err != nil {
			t.Fatalf("a path is refused: %v", err)
		}
		dense := weigh(graphtest.Random(rng, 4000, 20_000), func(int) int64 { return 0 })
		_, err := try(t, config, run, dense)
		if err == nil {
			t.Fatal("a large core is not refused")
		}
		asked := regexp.MustCompile(`needs --memory (\d+)MiB`).FindStringSubmatch(err.Error())
		if asked == nil {
			t.Fatal(err)
		}
		config.Memory, _ = strconv.ParseInt(asked[1], 10, 64)
		config.Memory <<= 20
		a, err := try(t, config, run, dense)
		if err != nil {
			t.Fatal(err)
		}
		checkBarrier(t, dense, a)
	}
}

func TestAHugeFloatSwampsNoOtherComponent(t *testing.T) {
	rng, plain := graphtest.Seeded(3), append(graphtest.Path(400), graph.Edge{U: -1, V: -2})
	whole := weigh(plain, func(int) int64 { return rng.Int64N(2000) - 1000 })
	in := weigh(plain, func(row int) int64 {
		w := whole[row].Weight
		return int64(cmp.Compare(w, 0)) * int64(math.Float64bits(math.Abs(float64(w))/(1<<40)))
	})
	in[400].Weight = int64(math.Float64bits(1e300))
	for _, partitions := range []int{0, 7} {
		checkWeight(t, whole, solve(t, partitions, matching.HeaviestFloat, in))
	}
	in[400].Weight = int64(math.Float64bits(math.Inf(1)))
	if _, err := try(t, partitiontest.Config(0), matching.HeaviestFloat, in); err == nil {
		t.Error("an infinite weight is accepted")
	}
}
