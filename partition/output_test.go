package partition

import "testing"

func TestRangesAreLongInABucketIfTheBudgetAllows(t *testing.T) {
	for _, c := range []struct {
		memory, parts int64
		disk, bucket  int
	}{
		{2 << 30, 16, 2 << 20, 2 << 20},
		{2 << 30, 128, 256 << 10, 1 << 20},
		{2 << 30, 4096, 64 << 10, 64 << 10},
		{64 << 20, 128, 64 << 10, 64 << 10},
		{16 << 20, 16384, 1 << 10, 1 << 10},
	} {
		if disk, bucket := rangeBytes(c.memory, c.parts, true), rangeBytes(c.memory, c.parts, false); disk != c.disk || bucket != c.bucket {
			t.Errorf("%+v: got %d and %d", c, disk, bucket)
		}
	}
}
