package arclists_test

import (
	"slices"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/internal/graphtest"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/arclists"
)

func TestListsKeepTheOrderOfTheArcsOnAnyCores(t *testing.T) {
	const n, m = 500, 40_000
	rng := graphtest.Seeded(1)
	var pairs []uint32
	var rows []int64
	for row := range int64(m) {
		pairs, rows = append(pairs, rng.Uint32N(n), rng.Uint32N(n/2)), append(rows, row)
	}
	for d, sides := range map[arclists.Direction][]int{arclists.Forward: {0}, arclists.Backward: {1}, arclists.Both: {0, 1}} {
		ends, weights := make([][]uint32, n), make([][]int64, n)
		for row := range m {
			for _, side := range sides {
				v := pairs[2*row+side]
				ends[v], weights[v] = append(ends[v], pairs[2*row+1-side]), append(weights[v], int64(row))
			}
		}
		for _, cores := range []int{1, 2, 3, 9} {
			l := arclists.Build(n, pairs, rows, d, cores)
			for v := range uint32(n) {
				if !slices.Equal(l.Of(v), ends[v]) || !slices.Equal(l.Weights[l.Start[v]:l.Start[v+1]], weights[v]) {
					t.Fatalf("direction %d on %d cores: the list of %d is %v, want %v", d, cores, v, l.Of(v), ends[v])
				}
			}
		}
	}
}

func TestReverseLeavesOutWhatNoListHolds(t *testing.T) {
	lists := []arclists.Span{{From: 3, To: 5}, {}, {From: 0, To: 2}}
	got := arclists.Reverse(3, []uint32{1, 0, 2, 1, 2}, []int64{10, 11, 12, 13, 14}, func(v uint32) arclists.Span { return lists[v] })
	if !slices.Equal(got.Start, []uint32{0, 1, 3, 4}) || !slices.Equal(got.Ends, []uint32{2, 0, 2, 0}) || !slices.Equal(got.Weights, []int64{11, 13, 10, 14}) {
		t.Errorf("got %v", got)
	}
}
