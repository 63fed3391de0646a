package repeats_test

import (
	"math/rand/v2"
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/repeats"
)

func check(t *testing.T, finder *repeats.Finder, rows []int64) {
	t.Helper()
	got, seen := repeats.Find(finder, rows, 3), map[[2]int64]bool{}
	if len(got) != len(rows)/3 {
		t.Fatalf("%d answers for %d edges", len(got), len(rows)/3)
	}
	for e, repeated := range got {
		pair := [2]int64{min(rows[3*e], rows[3*e+1]), max(rows[3*e], rows[3*e+1])}
		if repeated != seen[pair] {
			t.Fatalf("edge %d of %d: repeated is %v", e, len(got), repeated)
		}
		seen[pair] = true
	}
}

func TestFind(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var finder repeats.Finder
	for _, c := range []struct{ vertices, edges int64 }{{1, 0}, {1, 1}, {500, 100_000}, {2, 100_000}, {1 << 62, 40_000}, {9, 50}} {
		var rows []int64
		for e := range c.edges {
			rows = append(rows, rng.Int64N(c.vertices)-4, rng.Int64N(c.vertices)-4, e)
		}
		check(t, &finder, rows)
	}
}

func TestEdgesThatCrowdOneBucket(t *testing.T) {
	var rows []int64
	for v := int64(0); len(rows) < 3*100_000; v++ {
		if repeats.Hash(0, v)>>61 == 0 {
			rows = append(rows, 0, v, 0)
		}
	}
	for _, cores := range []int{0, 2, 3} {
		check(t, &repeats.Finder{Cores: cores}, append(rows, rows[:3000]...))
	}
}

func TestDifferentEdgesWithOneTag(t *testing.T) {
	seen := map[uint32]int64{}
	for v := int64(1); ; v++ {
		tag := uint32(repeats.Hash(0, v))
		if u, found := seen[tag]; found {
			check(t, new(repeats.Finder), []int64{0, u, 0, u, 0, 1, 0, v, 2, v, 0, 3, 0, u, 4})
			return
		}
		seen[tag] = v
	}
}
