package unionfind

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// plainRoots numbers vertices as they come, and relabels until each has the lowest number of its set.
func plainRoots(ends []int64) (keys []int64, roots []uint32) {
	numbers := map[int64]uint32{}
	pairs := make([]uint32, len(ends))
	for i, v := range ends {
		if _, known := numbers[v]; !known {
			numbers[v], keys, roots = uint32(len(keys)), append(keys, v), append(roots, uint32(len(keys)))
		}
		pairs[i] = numbers[v]
	}
	for changed := true; changed; {
		changed = false
		for i := 0; i < len(pairs); i += 2 {
			if a, b := &roots[pairs[i]], &roots[pairs[i+1]]; *a != *b {
				*a, *b, changed = min(*a, *b), min(*a, *b), true
			}
		}
	}
	return keys, roots
}

func TestAnyNumberOfCoresGivesTheSameSets(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, vertices := range []int64{3, 5000, 90_000, 1 << 40} {
		ends := make([]int64, 140_000)
		for i := range ends {
			ends[i] = rng.Int64N(vertices) - vertices/2
		}
		keys, roots := plainRoots(ends)
		for _, cores := range []int{1, 2, 5} {
			joiner := NewJoiner(cores, 10)
			for block := range slices.Chunk(ends, 40_000) {
				joiner.Add(block)
			}
			sets := joiner.Finish()
			if !slices.Equal(sets.Keys, keys) || !slices.Equal(sets.Roots(), roots) {
				t.Errorf("%d vertices on %d cores", vertices, cores)
			}
		}
	}
}

func TestVerticesThatComeAfterARedirection(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	var ends []int64
	for edge := range int64(20_000) {
		u := rng.Int64N(edge/20 + 1)
		ends = append(ends, u, u/4*4+rng.Int64N(4))
	}
	keys, roots := plainRoots(ends)
	joiner := NewJoiner(1, 10)
	for block := range slices.Chunk(ends, 100) {
		joiner.Add(block)
	}
	if sets := joiner.Finish(); joiner.redirected == 0 || !slices.Equal(sets.Keys, keys) || !slices.Equal(sets.Roots(), roots) {
		t.Errorf("wrong sets, or no redirection (the last was at %d)", joiner.redirected)
	}
}
