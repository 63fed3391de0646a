package groups

import (
	"iter"
	"math/rand/v2"
	"slices"
	"testing"
)

// tableOf also reports the end of what has been read.
func tableOf(keys []int64, batch int) (Table[int64], *int) {
	read := new(int)
	return Table[int64]{Key: func(key *int64) int64 { return *key }, From: func(index int64) iter.Seq2[int, []int64] {
		return func(yield func(int, []int64) bool) {
			*read = int(index)
			for rows := range slices.Chunk(keys[index:], batch) {
				if *read += len(rows); !yield(0, rows) {
					return
				}
			}
		}
	}}, read
}

func TestTheSharesTakeEachGroupOnceAndWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		var want, got [][]int64
		for key := range rng.Int64N(8) {
			want = append(want, slices.Repeat([]int64{key}, 1+rng.IntN(9)))
		}
		keys, share := slices.Concat(want...), 1+rng.Int64N(12)
		table, _ := tableOf(keys, 1+rng.IntN(7))
		for from := int64(0); from < int64(len(keys))+share; from += share {
			var group []int64
			table.Each(from, min(from+share, int64(len(keys))), func(run []int64) bool {
				group = append(group, run...)
				return true
			}, func() bool {
				got, group = append(got, group), nil
				return true
			})
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("in shares of %d, %v became %v", share, want, got)
		}
	}
}

func TestReadingStopsEarly(t *testing.T) {
	table, read := tableOf([]int64{1, 1, 2, 2, 2, 2, 2, 2, 2, 3}, 1)
	for _, c := range []struct {
		name         string
		from, to     int64
		add, end     bool
		groups, rows int
	}{
		{"a share inside a group", 4, 6, true, true, 0, 6},
		{"groups that are declined", 0, 4, false, true, 2, 4},
		{"an end that stops", 0, 10, true, false, 1, 3},
	} {
		groups := 0
		finished := table.Each(c.from, c.to, func([]int64) bool { return c.add }, func() bool { groups++; return c.end })
		if finished != c.end || groups != c.groups || *read != c.rows {
			t.Errorf("%s: %d groups in %d rows, and finished is %v", c.name, groups, *read, finished)
		}
	}
}
