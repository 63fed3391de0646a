package memory

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/cgmjob/cgmjob/internal/raw"
)

const (
	// ballastBytes make the runtime keep a tenth as much of free memory.
	ballastBytes = min(3<<30, math.MaxInt)
	// ballastPercent lets about 128 MiB of garbage gather between collections.
	ballastPercent = 4
	// ampleBytes is the least memory to which a ballast is added. The collector's margins grow with the ballast.
	ampleBytes = 4 << 30
)

// KeepPages stops the runtime from giving back the pages that one task frees and the next needs.
// Call it after Limit, and call undo when the tasks are done.
//
// After a collection, Go returns to the system all but a tenth more than the heap in use. A heap that
// empties after each task thus loses and touches again about four times its size in a short job. There is
// no setting for that tenth, so this adds a ballast: an array that counts as in use, but is never touched,
// and so takes addresses and no memory. The limit rises by its size, so the bound on real memory stays.
//
// It does nothing unless memory is ample, or if the user has set the collector's pace or limit.
func KeepPages() (undo func()) {
	limit := debug.SetMemoryLimit(-1)
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" || min(limit, DefaultBudget(1)) < ampleBytes || !addressesAreFree() {
		return func() {}
	}
	debug.SetMemoryLimit(limit + ballastBytes)
	ballast := raw.Uncleared(ballastBytes)
	percent := debug.SetGCPercent(ballastPercent)
	return func() {
		runtime.KeepAlive(ballast)
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}
}
