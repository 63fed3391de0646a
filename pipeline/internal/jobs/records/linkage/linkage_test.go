package linkage

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

// row gives a record the value Number, so many times as long, in a pool.
type row struct{ Record, Pool, Number, Times int64 }

func (r row) text() string { return strings.Repeat(fmt.Sprint("v", r.Number), int(max(r.Times, 1))) }

type encodeArgs struct {
	Rows partition.Table[row]
	Most int
}

var encoded = partition.DefineView("test.keys", func(t *partition.Task, in encodeArgs, part int, emit func([]byte)) {
	rows := in.Rows.LoadPart(t, part)
	for _, r := range rows[:min(len(rows), in.Most)] {
		content := keyed.AppendValue(keyed.StartRow(nil, r.Record), int(r.Pool), []byte(r.text()))
		keyed.EndRow(content)
		emit(content)
	}
})

var listCommonest = partition.Define("test.commonest", func(t *partition.Task, in partition.Table[byte], out *struct{ Records partition.Table[int64] }) {
	commonest, _ := Review(t, in, 0)
	kept := out.Records.Keep(t)
	for _, c := range commonest {
		kept.Add(c.Records)
	}
})

var listIgnored = partition.Define("test.ignored", func(t *partition.Task, in partition.Table[byte], out *struct{ Lines partition.Table[byte] }) {
	kept := out.Lines.Keep(t)
	for row := range slices.Chunk(in.LoadAll(t), in.Width()) {
		header := raw.Cast[Row](row[:raw.Size[Row]()])[0]
		kept.Append(fmt.Appendf(nil, "%d/%s=%d\n", header.Pool, row[raw.Size[Row]():][:header.Length], header.Records))
	}
})

type answer struct {
	edges     map[graph.Edge]bool
	ignored   []string
	commonest []int64
}

func oracle(rows []row, most int64) answer {
	holders, want := map[string][]int64{}, answer{edges: map[graph.Edge]bool{}}
	for _, r := range rows {
		name := fmt.Sprint(r.Pool, "/", r.text())
		holders[name] = append(holders[name], r.Record)
	}
	for name, records := range holders {
		records = slices.Compact(slices.Sorted(slices.Values(records)))
		if len(records) > 1 {
			want.commonest = append(want.commonest, int64(len(records)))
		}
		if most > 0 && int64(len(records)) > most {
			want.ignored = append(want.ignored, fmt.Sprint(name, "=", len(records)))
			continue
		}
		for _, record := range records[1:] {
			want.edges[graph.Edge{U: records[0], V: record}] = true
		}
	}
	slices.Sort(want.ignored)
	slices.SortFunc(want.commonest, func(a, b int64) int { return cmp.Compare(b, a) })
	want.commonest = want.commonest[:min(len(want.commonest), Commonest)]
	return want
}

// requireLinks compares Link with the oracle, when it may see so many rows of each part first. It returns Link's own rounds.
func requireLinks(t *testing.T, config partition.Config, rows []row, first int, most int64) []partition.Cost {
	t.Helper()
	got, rounds := answer{edges: map[graph.Edge]bool{}}, 0
	costs, err := partitiontest.Try(t, config, len(rows), func(m *partition.Machine) {
		table := partitiontest.Table(t, m, rows)
		keys := func(most int) partition.Table[byte] {
			return encoded.Of(encodeArgs{table, most}, table.Parts(), table.Rows())
		}
		links := Link(m, Keys{keys(len(rows)), keys(first), table.Rows(), 1}, most)
		rounds = m.Rounds()
		for _, e := range partitiontest.Rows(m, links.Edges(3)) {
			if e.U != e.V {
				got.edges[e] = true
			}
		}
		got.ignored = strings.Fields(string(partitiontest.Rows(m, listIgnored.Run(m, 1, links.Ignored.Rows()).Lines)))
		got.commonest = partitiontest.Rows(m, listCommonest.Run(m, 1, links.Notable).Records)
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(got.ignored)
	if want := oracle(rows, most); !maps.Equal(got.edges, want.edges) || !slices.Equal(got.ignored, want.ignored) || !slices.Equal(got.commonest, want.commonest) {
		t.Fatalf("with a limit of %d: %d edges, %d ignored and the counts %v; want %d, %d and %v",
			most, len(got.edges), len(got.ignored), got.commonest, len(want.edges), len(want.ignored), want.commonest)
	}
	return costs[:rounds]
}

// untidy has records on several rows, values of every length, and some that very many hold.
func untidy(rng *rand.Rand, n int) (rows []row) {
	for range n {
		r := row{Record: int64(rng.IntN(n)-n/2) << 44, Pool: rng.Int64N(2), Number: rng.Int64N(1 + rng.Int64N(int64(n)))}
		if rng.IntN(3) == 0 {
			r.Number = rng.Int64N(3)
		}
		r.Times = r.Number % 50
		rows = append(rows, r)
	}
	return rows
}

func TestLinks(t *testing.T) {
	partitiontest.Sweep(t, func(t *testing.T, p int) {
		rng := rand.New(rand.NewPCG(uint64(p), 1))
		for _, most := range []int64{0, 1, 3, 150} {
			requireLinks(t, partitiontest.Config(p), untidy(rng, 2500), 100, most)
		}
		requireLinks(t, partitiontest.Config(p), untidy(rng, 5), 100, 0)
		requireLinks(t, partitiontest.Config(p), nil, 100, 0)
	})
}

func TestValuesThatShareAHashStayApart(t *testing.T) {
	defer func(mask uint64) { hashMask = mask }(hashMask)
	for _, hashMask = range []uint64{0, 0x3F} {
		for _, p := range []int{1, 7} {
			requireLinks(t, partitiontest.Config(p), untidy(rand.New(rand.NewPCG(1, 2)), 1500), 100, 40)
		}
	}
}

func TestNoValueSwampsATask(t *testing.T) {
	const n, p, first = 32_000, 16, 200
	for name, c := range map[string]struct {
		row    func(i int64) row
		rounds int
	}{
		"one value":               {func(i int64) row { return row{Record: i} }, 4},
		"one record":              {func(i int64) row { return row{Record: i % 4 / 3 * i} }, 4},
		"none in the first rows":  {func(i int64) row { return row{Record: i, Number: i * min(first/(1+i%(n/p)), 1)} }, 5},
		"no common value, at all": {func(i int64) row { return row{Record: i, Number: i / 2} }, 3},
	} {
		rows := make([]row, n)
		for i := range rows {
			rows[i] = c.row(int64(i))
		}
		for _, most := range []int64{0, n / 2} {
			costs := requireLinks(t, partitiontest.Config(p), rows, first, most)
			if fullest := partitiontest.MaxTaskRows(costs); len(costs) != c.rounds || fullest > 3*n/p/2 {
				t.Errorf("%s: %d rounds, in which a task took %d rows", name, len(costs), fullest)
			}
		}
	}
}

func TestLongValuesGetMoreOwners(t *testing.T) {
	config, rows := partitiontest.Config(0), make([]row, 600)
	config.Memory = 16 << 20
	for i := range rows {
		rows[i] = row{Record: int64(i), Number: int64(i / 2), Times: 10_000}
	}
	costs := requireLinks(t, config, rows, 1, 0)
	if owners := costs[len(costs)-1].Tasks; owners < 3 {
		t.Errorf("%d task(s) took 22 MB of values", owners)
	}
}
