package primitive

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTiesOfEveryLengthAreBrokenAcrossBatches(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := []int{0, 1, orderedRows, orderedRows + 1, rng.IntN(3 * orderedRows)}[rng.IntN(5)]
		values := Key{1 + int64(n/(1+rng.IntN(2*shortTie))), 1 + rng.Int64N(40), 1 + rng.Int64N(3)}
		if rng.IntN(4) == 0 {
			values[0] = 2
		}
		keys, want := make([]Key, n), make([]uint32, n)
		for i := range keys {
			for word, count := range values {
				keys[i][word] = math.MinInt64 + rng.Int64N(count)*int64(math.MaxUint64/uint64(count))
			}
			want[i] = uint32(i)
		}
		slices.SortStableFunc(want, func(a, b uint32) int { return slices.Compare(keys[a][:], keys[b][:]) })
		keysOf := func(into []Key, indices []uint32) {
			for i, index := range indices {
				into[i] = keys[index]
			}
		}
		for _, distinct := range []bool{false, true} {
			if distinct {
				want = slices.CompactFunc(want, func(a, b uint32) bool { return keys[a] == keys[b] })
			}
			var got []uint32
			inOrder(n, keysOf, distinct, func(indices []uint32) { got = append(got, indices...) })
			if !slices.Equal(got, want) {
				t.Fatalf("%d rows with %v values in their words, distinct %v: wrong order", n, values, distinct)
			}
		}
	}
}
