package memory

import (
	"runtime/debug"
	"testing"
)

func TestOnlyAmpleMemoryGetsABallastAndItsLimitComesBack(t *testing.T) {
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	for _, limit := range []int64{1 << 30, 8 << 30} {
		want := limit
		if min(limit, DefaultBudget(1)) >= ampleBytes && addressesAreFree() {
			want += ballastBytes
		}
		debug.SetMemoryLimit(limit)
		undo := KeepPages()
		during := debug.SetMemoryLimit(-1)
		if undo(); during != want || debug.SetMemoryLimit(-1) != limit {
			t.Errorf("a limit of %d became %d, and then %d", limit, during, debug.SetMemoryLimit(-1))
		}
	}
}
