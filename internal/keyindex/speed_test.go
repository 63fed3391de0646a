package keyindex

import (
	"fmt"
	"testing"
)

// BenchmarkAdd adds each key twice, at random, as the ends of a shuffled path come.
func BenchmarkAdd(b *testing.B) {
	for _, distinct := range []int{1 << 16, 1 << 20, 1 << 24} {
		keys, numbers := make([]int64, 2*distinct), make([]uint32, 2*distinct)
		for i := range keys {
			keys[i] = int64(i / 2)
			other := scale(Mix(int64(i), 0), i+1)
			keys[i], keys[other] = keys[other], keys[i]
		}
		b.Run(fmt.Sprint(distinct), func(b *testing.B) {
			for b.Loop() {
				index := New(int64(distinct))
				index.Allocate()
				index.Add(keys, numbers)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(keys)), "ns/key")
		})
	}
}
