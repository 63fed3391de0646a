// Package crew lets the tasks of one process share its cores and the memory for their transfers.
//
// A task needs its whole budget, and a core, only while its step runs. Before that it fetches its
// input, and afterwards its last objects are on their way. So a process may hold more tasks than
// it has slots, and the cores stay busy however far the store is.
package crew

import (
	"context"
	"runtime"

	"golang.org/x/sync/semaphore"
)

// Beside a sixteenth of each slot's budget, a process has this much for transfers. It is part of
// the overhead that package memory allows.
const (
	sharedFetchBytes  = 16 << 20
	sharedUploadBytes = 8 << 20
)

const (
	// mostTransferBytes is enough to keep one slot busy. More would only touch fresh memory.
	mostTransferBytes = 32 << 20
	readsPerSlot      = 64
)

// Spare is how many tasks beyond its slots a process does well to hold.
const Spare = 32

// Crew is what the tasks of one process share.
type Crew struct {
	// Slots are held while a step runs.
	Slots Pool
	// Fetched counts the bytes that were read for steps before they began, until they end.
	Fetched Pool
	// Uploads counts the bytes of objects that are being written.
	Uploads Pool
	// Reads counts the requests for them that are in flight.
	Reads Pool
	// Cores is the most that a task may keep busy, if it is its round's only one.
	Cores int
	// Alone says that the crew is one task's own, and knows nothing of the process.
	Alone bool

	errands Pool
}

// New returns a crew that runs so many steps at once, each with a budget of memory.
func New(slots int, memory int64) *Crew {
	c := sized(int64(slots), memory, sharedFetchBytes, sharedUploadBytes)
	c.Cores = min(c.Cores, slots)
	return c
}

// OfWorker returns a crew that knows no budget yet, and whose slots do not limit its cores.
func OfWorker(slots int) *Crew { return sized(int64(slots), 0, sharedFetchBytes, sharedUploadBytes) }

// With returns a crew for another budget. The two share their slots.
func (c *Crew) With(memory int64) *Crew {
	other := sized(c.Slots.Size, memory, sharedFetchBytes, sharedUploadBytes)
	other.Slots, other.Reads, other.errands, other.Cores = c.Slots, c.Reads, c.errands, c.Cores
	return other
}

func sized(slots, memory, fetch, upload int64) *Crew {
	transfers := slots * min(memory/16, mostTransferBytes)
	return &Crew{
		Slots: newPool(slots), Fetched: newPool(transfers + fetch), Uploads: newPool(transfers + upload),
		Reads: newPool(slots * readsPerSlot), errands: newPool(slots), Cores: runtime.GOMAXPROCS(0),
	}
}

// FetchShare is the most of Fetched that one task should take.
func (c *Crew) FetchShare() int64 {
	if c.Alone {
		return c.Fetched.Size
	}
	return c.Fetched.Size / (c.Slots.Size + 1)
}

type key struct{}

// With returns a context whose tasks belong to a crew.
func With(ctx context.Context, c *Crew) context.Context { return context.WithValue(ctx, key{}, c) }

// Of returns the context's crew, or else a new one for a single task.
func Of(ctx context.Context, memory int64) *Crew {
	if c, ok := ctx.Value(key{}).(*Crew); ok {
		return c
	}
	c := sized(1, memory, 0, min(memory/16, mostTransferBytes))
	c.Alone = true
	return c
}

// Pool is an amount that is handed out in the order of asking.
type Pool struct {
	Size int64
	free *semaphore.Weighted
}

func newPool(size int64) Pool { return Pool{max(size, 1), semaphore.NewWeighted(max(size, 1))} }

// Take waits for an amount, or for the whole pool if that is less.
func (p Pool) Take(ctx context.Context, amount int64) error {
	if amount == 0 {
		return ctx.Err()
	}
	return p.free.Acquire(ctx, min(amount, p.Size))
}

// Give returns what was taken.
func (p Pool) Give(amount int64) { p.free.Release(min(amount, p.Size)) }
